import { expect, it } from 'vitest';
import { MINUTE, steamId } from '../support/harness.ts';
import {
  addHolder,
  logText,
  me,
  roleGroup,
  signInLink,
  startWorldWithSteam,
  verify,
  whitelisted,
} from './helpers.ts';

const UNLINKED = 'You have no linked game account';

it('verifies by signing in with Steam, once, after a preview and a restart', async () => {
  const { world, steam } = await startWorldWithSteam();
  const squad = await world.addSquad('Narva', { rcon: false });
  await world.owner.run('setup', { 'require-verified': true });
  const robin = await addHolder(world, '<b>robin</b>', await roleGroup(world));
  expect((await robin.run('link', { id: steamId(1) })).plain).toContain('only verified ids');
  expect(await whitelisted(squad)).toEqual([]);

  const link = await signInLink(robin);
  expect(await (await fetch(link)).text()).toContain('The sign-in was cancelled');
  await fetch(link, { method: 'HEAD' });
  await world.restart();
  steam.signedIn = steamId(1);
  const done = await fetch(link);
  const page = await done.text();
  expect(done.status).toBe(200);
  expect(page).toContain('&lt;b&gt;robin&lt;/b&gt;');
  expect(page).not.toMatch(/<b>|<script|src=|href=|url\(/);
  expect(done.headers.get('content-security-policy')).toMatch(/^default-src 'none'; style-src 'sha256-/);
  expect(done.headers.get('cache-control')).toBe('no-store');
  expect(await whitelisted(squad)).toEqual([steamId(1)]);

  const again = await fetch(link);
  expect(again.status).toBe(404);
  expect(again.headers.get('content-security-policy')).toContain("default-src 'none'");
  expect((await fetch(steam.answer(`${link}/done`, steamId(2)))).status).toBe(404);
  expect(await me(robin)).toContain(`\`${steamId(1)}\` (verified)`);
});

it('ends a link after 15 minutes, or when the member asks for another', async () => {
  const { world, steam } = await startWorldWithSteam();
  const robin = world.guild.addMember('robin');
  steam.signedIn = steamId(1);
  const [first, second] = [await signInLink(robin), await signInLink(robin)];
  expect((await fetch(first)).status).toBe(404);
  await world.moveClock(16 * MINUTE);
  expect((await fetch(second)).status).toBe(404);
  expect(await me(robin)).toContain(UNLINKED);
});

it('keeps the link good while Steam is down', async () => {
  const { world, steam } = await startWorldWithSteam();
  const robin = world.guild.addMember('robin');
  const answer = steam.answer(`${await signInLink(robin)}/done`, steamId(1));
  for (const fault of ['down', 'busy', 'reset'] as const) {
    steam.fault = fault;
    const response = await fetch(answer);
    expect([response.status, await response.text()]).toEqual([
      503,
      expect.stringContaining('Reload this page'),
    ]);
  }
  steam.fault = undefined;
  expect((await fetch(answer)).status).toBe(200);
});

it('believes no answer that is forged, stale, or meant for somebody else', async () => {
  const { world, steam } = await startWorldWithSteam();
  const [robin, wren] = [world.guild.addMember('robin'), world.guild.addMember('wren')];
  const [returnTo, wrensReturnTo] = [`${await signInLink(robin)}/done`, `${await signInLink(wren)}/done`];
  const victim = `https://steamcommunity.com/openid/id/${steamId(9)}`;
  const signed = (changes: Record<string, string> = {}) => steam.answer(returnTo, steamId(1), changes);
  const asVictim = (url: URL) => url.href.replaceAll(steamId(1), steamId(9));
  const both = (id: string) => signed({ claimed_id: id, identity: id });

  const unsound = {
    'no answer': returnTo,
    'the id left unsigned': asVictim(
      signed({ signed: 'signed,op_endpoint,return_to,response_nonce,assoc_handle' }),
    ),
    'a field given twice': `${returnTo}?openid.claimed_id=${victim}&openid.identity=${victim}&${signed().searchParams}`,
    "another member's answer": `${returnTo}${steam.answer(wrensReturnTo, steamId(9)).search}`,
    'another endpoint': signed({ op_endpoint: `${steam.url}/other/openid/login` }),
    'two identities': signed({ claimed_id: victim }),
    "another provider's id": both(`https://steamcommunity.com.example/openid/id/${steamId(9)}`),
    'an id with a tail': both(`${victim}/1`),
    'no player id': both('https://steamcommunity.com/openid/id/10000000000000000'),
    'a line break': signed({ assoc_handle: '1\nis_valid:true' }),
    'another mode': signed({ mode: 'error' }),
    'an old nonce': signed({ response_nonce: '2020-01-01T00:00:00Zabc' }),
    'a nonce with no time': signed({ response_nonce: 'abc' }),
  };
  for (const [fault, url] of Object.entries(unsound)) expect((await fetch(url)).status, fault).toBe(400);
  expect(steam.checks).toBe(0);
  expect(await (await fetch(asVictim(signed()))).text()).toContain('Steam did not confirm');
  expect(await me(robin)).toContain(UNLINKED);

  const genuine = both(`${steam.url}/openid/id/${steamId(1)}`);
  const statuses = (await Promise.all([fetch(genuine), fetch(genuine)])).map(({ status }) => status);
  expect(statuses.filter((status) => status === 200)).toHaveLength(1);
  await robin.run('unlink');
  expect((await fetch(genuine)).status).toBe(404);
  expect((await fetch(`${await signInLink(robin)}/done${genuine.search}`)).status).toBe(400);
  expect(await me(robin)).toContain(UNLINKED);
});

it('takes an id from a member who only claimed it, but not from one who proved it', async () => {
  const { world, steam } = await startWorldWithSteam();
  const [robin, wren] = [world.guild.addMember('robin'), world.guild.addMember('wren')];
  await wren.run('link', { id: steamId(1) });

  expect((await verify(steam, robin, steamId(1))).status).toBe(200);
  expect(await me(wren)).toContain(UNLINKED);
  await expect
    .poll(() => logText(world))
    .toMatch(new RegExp(`${robin.mention} proved.*taken from ${wren.mention}`));
  await expect.poll(() => wren.dms.at(-1)?.plain).toContain('no longer linked to you');

  const refused = await verify(steam, wren, steamId(1));
  expect([refused.status, await refused.text()]).toEqual([
    409,
    expect.stringContaining('Another member has proved'),
  ]);
  await robin.run('link', { id: steamId(1) });
  expect(await me(robin)).toContain('(verified)');
});
