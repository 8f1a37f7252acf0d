import { expect, it } from 'vitest';
import { ownerBans, prove } from '../../access/helpers.ts';
import { eosId, steamId } from '../../support/harness.ts';
import type { WebClient } from '../../support/web.ts';
import { atTheDesk, signInAt } from './community.ts';

const ban = async (web: WebClient, values: Record<string, string>) =>
  (await web.get('/app/bans/new')).press('Ban', { reason: 'Cheating', ...values });
const numbersOn = (html: string) =>
  [...html.matchAll(/href="\/app\/bans\/(\d+)"/g)].map(([, number]) => Number(number));
const ids = (from: number, count: number) =>
  Array.from({ length: count }, (_, n) => steamId(from + n)).join(', ');

it('bans, edits and lifts, and says synced only once the game has it', async () => {
  const { world, game, web } = await atTheDesk();
  await game.down();
  const made = await ban(web, { player: steamId(1), duration: '7d' });
  expect(made.text).toMatch(
    /Ban #1: Alice Ends in 7 days Navezgane : (pending|failed) Banned 1 player.*by @mod/,
  );
  expect(made.text).not.toContain('synced');
  await game.up();
  await (await web.get('/app/bans/1')).press('Resync');
  await expect.poll(async () => (await web.get('/app/bans/1')).text).toContain('Navezgane : synced');

  await (await web.get('/app/bans/1')).press('Save', {
    reason: 'Aimbot',
    evidence: 'https://example.org/clip',
  });
  await expect.poll(() => game.bans.get(`Steam_${steamId(1)}`)?.reason).toContain('Aimbot');

  const asked = await (await web.get('/app/bans/1')).press('Lift', {
    reason: 'Wrong player',
    mistake: 'yes',
  });
  expect(asked.text).toContain(`This lifts 1 ban: • #1 on ${steamId(1)} (Alice)`);
  expect((await asked.press('Confirm')).text).toMatch(/Lifted, a mistake .*Lifted #1\..*Wrong player/);
  await expect.poll(() => game.activeBans()).toEqual([]);
  await expect.poll(() => world.log.texts.join()).toContain(`${world.moderator.mention} unbanned`);
});

it('shows a fault beside its field, and keeps all that was typed', async () => {
  const { web } = await atTheDesk();
  const refused = await ban(web, {
    player: steamId(1),
    duration: 'soonish',
    note: 'Two "reports"',
    shadow: 'yes',
  });
  expect(refused.status).toBe(400);
  expect(refused.html).toMatch(
    /name="duration"[^>]*aria-invalid="true"[^>]*value="soonish".*?class="fault"[^>]*>[^<]*soonish/,
  );
  expect(refused.html.match(/role="alert"/g)).toHaveLength(1);
  expect((await refused.press('Ban', { duration: '' })).text).toMatch(
    /Shadow, permanent.*Cheating.*Two "reports"/,
  );
});

it('asks what Discord would ask, one question after another, and Cancel goes back to the form', async () => {
  const { world, web } = await atTheDesk();
  const length = await ban(web, { player: 'ali', reason: '7d cheating' });
  expect((await length.press('Cancel')).html).toContain('value="7d cheating"');
  const who = await length.press('Ban for 7d');
  expect(who.text).toContain('Which player is "ali"?');
  expect(await world.db.selectFrom('orgBans').select('id').execute()).toEqual([]);
  expect((await who.press('Alice')).text).toContain('Ban #1: Alice Ends in 7 days');

  const again = await ban(web, { player: steamId(1) });
  expect(again.text).toContain('already banned');
  expect((await again.press('Confirm')).text).toMatch(/Ban #2: Alice Permanent.*It replaces #1/);
});

it("asks before a member's ban covers an account that they only just claimed", async () => {
  const { world, web } = await atTheDesk();
  const member = world.guild.addMember('spite');
  await member.run('link', { id: steamId(2) });
  const asked = await ban(web, { player: member.id });
  expect(asked.text).toContain('claimed by @spite');
  expect((await asked.press('Ban without')).text).toContain(`Leaves out ${steamId(2)}`);
});

it('keeps to the guards and the brake', async () => {
  const { world, web } = await atTheDesk();
  await prove(world, world.owner, 2);
  expect((await ban(web, { player: steamId(2) })).text).toContain('at your level or above');
  await ownerBans(world, world.moderator.mention, { scope: '7DTD' });
  const own = await web.post('/app/bans/selection/lift', { bans: '1', _confirmed: 'yes' });
  expect(own.text).toContain('Ban #1 is on you');

  await ownerBans(world, ids(100, 21));
  const bans = Array.from({ length: 21 }, (_, n) => n + 2).join();
  for (const deed of ['lift', 'edit']) {
    const page = await web.post(`/app/bans/selection/${deed}`, { bans, duration: '1h', _confirmed: 'yes' });
    expect(page.status).toBe(429);
  }
  const stored = await world.db.selectFrom('orgBans').select(['status', 'expiresAt']).distinct().execute();
  expect(stored).toEqual([{ status: 'active', expiresAt: null }]);
});

it('edits and lifts a selection only after a confirmation, and says what still keeps a player out', async () => {
  const { world, web } = await atTheDesk();
  await ownerBans(world, ids(1, 3));
  await ownerBans(world, 'name:Alice');
  const selection = '/app/bans/selection?ban=1&ban=2';
  const asked = await (await web.get(selection)).press('Save all', { duration: '3d' });
  expect((await web.get(selection)).text).not.toContain('in 3 days');
  expect((await asked.press('Confirm')).text.match(/Ends in 3 days/g)).toHaveLength(2);

  const lifted = await (await (await web.get(selection)).press('Lift all')).press('Confirm');
  expect(lifted.text).toContain('Another ban still covers them: #4.');
  expect(numbersOn((await web.get('/app/bans?status=active')).html)).toEqual([4, 3]);
});

it('finds a ban by any id, name, former name, reason or number, and hides addresses from a viewer', async () => {
  const { world, game, web } = await atTheDesk();
  game.leave('Alice');
  game.join({ name: 'Mallory', steam: steamId(1), eos: eosId(1) });
  await world.owner.run('server test', { server: 'Navezgane' });
  const member = world.guild.addMember('loudmouth');
  await prove(world, member, 50);
  await ownerBans(world, steamId(1), { reason: 'Teamkilling, 100% sure' });
  await ownerBans(world, member.mention);
  await ownerBans(world, '192.0.2.77');
  await ownerBans(world, 'name:Bad Guy');

  const found = async (text: string, client = web) =>
    numbersOn((await client.get(`/app/bans?q=${encodeURIComponent(text)}`)).html);
  const expected = {
    [eosId(1)]: [1],
    mallo: [1],
    ALICE: [1],
    KILL: [1],
    '%': [1],
    '#2': [2],
    '@loud': [2],
    [steamId(50)]: [2],
    [steamId(1).slice(-6)]: [1],
    '192.0.2.77': [3],
    'bad g': [4],
    nobody: [],
  };
  for (const [text, numbers] of Object.entries(expected)) expect(await found(text), text).toEqual(numbers);

  const viewer = await signInAt(world, 'viewer');
  expect([await found('192.0.2.77', viewer), await found('192.0', viewer)]).toEqual([[], []]);
  for (const path of ['/app/bans', '/app/bans/3'])
    expect((await viewer.get(path)).html).not.toContain('192.0.2');
});

it('pages forwards and back, keeping the search', async () => {
  const { world, web } = await atTheDesk();
  await ownerBans(world, steamId(99), { reason: 'Other' });
  await ownerBans(world, ids(100, 30));
  const follow = (html: string, rel: string) =>
    web.get(new RegExp(`rel="${rel}" href="([^"]+)`).exec(html)?.[1].replaceAll('&amp;', '&') ?? '');
  const first = await web.get('/app/bans?q=abuse');
  const second = await follow(first.html, 'next');
  expect(numbersOn(second.html)).toEqual([6, 5, 4, 3, 2]);
  expect(numbersOn((await follow(second.html, 'prev')).html)).toEqual(numbersOn(first.html));
});

it('finds a template despite a full stop after its name', async () => {
  const { world, web } = await atTheDesk();
  await world.owner.run('template set', { reason: 'TK', ladder: '1d, 7d' });
  await ban(web, { player: steamId(1), reason: 'TK.' });
  const { expiresAt } = await world.db.selectFrom('orgBans').select('expiresAt').executeTakeFirstOrThrow();
  expect(expiresAt).toBeInstanceOf(Date);
});
