import { describe, expect, it } from 'vitest';
import { ownerBans, prove, runConfirmed } from '../../access/helpers.ts';
import { addLinked, listed, logged } from '../../bans/helpers.ts';
import { startWorldWithSteam, tablesHolding } from '../../linking/helpers.ts';
import { apiClient } from '../../support/api.ts';
import { DAY, eosId, startWorld, steamId } from '../../support/harness.ts';
import { signIn, WebClient } from '../../support/web.ts';
import type { World } from '../../support/world.ts';

const orgId = async (world: World) =>
  (await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow()).id;

async function appealPage() {
  const { world, steam } = await startWorldWithSteam();
  const path = `/appeal/${await orgId(world)}`;
  /** The address to which Steam sends this browser back. */
  const answerFor = async (browser: WebClient, n: number) => {
    const login = new URL((await browser.get(`${path}/steam`)).headers.get('location') ?? '');
    return steam.answer(login.searchParams.get('openid.return_to') ?? '', steamId(n));
  };
  const asPlayer = async (n: number) => {
    const browser = new WebClient(world.url);
    await browser.get((await answerFor(browser, n)).href);
    return () => browser.get(path);
  };
  return { world, path, answerFor, asPlayer };
}

describe('the appeal page', () => {
  it('takes an appeal from someone who is not in Discord, and shows each decision', async () => {
    const { world, asPlayer } = await appealPage();
    const [staff, api] = [await signIn(world), await apiClient(world)];
    for (const [index, decision] of ['Approve', 'Reduce', 'Reject'].entries()) {
      await ownerBans(world, steamId(index + 1));
      const visit = await asPlayer(index + 1);
      const form = await visit();
      expect((await form.press('Send appeal', { appeal: `Sorry ${index}` })).text).toContain(
        'Waiting for staff',
      );
      expect((await form.press('Send appeal', { appeal: 'Again' })).text).toContain('already waiting');
      expect((await logged(world, new RegExp(`Sorry ${index}`)))?.plain).toContain(
        `${steamId(index + 1)}\` (signed in with Steam)`,
      );
      await (await staff.get('/app/appeals')).press(decision, { reason: `Answer ${index}`, duration: '3d' });
      expect((await visit()).text).toMatch(
        new RegExp(`${decision}e?d Sorry ${index} .* Staff say Answer ${index}`),
      );
    }
    expect((await api.all('/appeals'))[0]).toMatchObject({
      discordId: '',
      steamId: steamId(3),
      status: 'rejected',
    });
  });

  it('makes an owner wait after a rejection by either way in, whatever a claimant has done', async () => {
    const { world, asPlayer } = await appealPage();
    const [owner, claimant] = [world.guild.addMember('robin'), await addLinked(world, 'wren', 2)];
    await prove(world, owner, 1);
    for (const n of [1, 2]) await ownerBans(world, steamId(n));
    await (await (await asPlayer(1))()).press('Send appeal', { appeal: 'Sorry' });
    expect((await owner.run('appeal')).plain).toContain('already waiting');
    await (await (await signIn(world)).get('/app/appeals')).press('Reject', { reason: 'No' });
    expect((await (await asPlayer(1))()).text).toContain('You can appeal again from');
    await claimant.submit(await claimant.run('appeal'), { appeal: 'Words of a stranger' });
    expect((await (await asPlayer(2))()).text).toMatch(/Send appeal$/);
    await world.advance(8 * DAY);
    expect((await (await asPlayer(1))()).text).toContain('Send appeal');
  });

  it('shows no note, shadow ban, address, other player or claimant', async () => {
    const { world, asPlayer } = await appealPage();
    await ownerBans(world, steamId(1), { reason: `Alt of ${steamId(9)} at 203.0.113.9`, note: 'Secret' });
    await ownerBans(world, steamId(2), { shadow: true });
    await ownerBans(world, (await addLinked(world, 'wren', 3)).mention, { reason: 'Wren spammed' });
    const own = await (await asPlayer(1))();
    expect(own.text).toContain('Reason Alt of … at … Since');
    expect(own.html).not.toMatch(/Secret|#2|#3/);
    expect((await own.press('Send appeal', { ban: '2', appeal: 'x' })).status).toBe(404);
    expect((await (await asPlayer(2))()).text).toContain('No ban is on this Steam account');
    const claimed = await (await asPlayer(3))();
    expect(claimed.html).not.toMatch(/wren/i);
    await claimed.press('Send appeal', { appeal: 'Not me' });
    expect((await logged(world, /Not me/))?.plain).toContain('only claimed this Steam account');
  });

  it("closes a stranger's appeal once their account is off the ban, so that it cannot lift the claimant's", async () => {
    const { world, asPlayer } = await appealPage();
    await ownerBans(world, (await addLinked(world, 'wren', 3)).mention);
    const [visit, staff] = [await asPlayer(3), await signIn(world)];
    await (await visit()).press('Send appeal', { appeal: 'Not me' });
    const queue = await staff.get('/app/appeals');
    await (await (await staff.get('/app/bans/1')).press('Take it off')).press('Confirm');
    expect((await visit()).text).toMatch(/No ban is on this Steam account.*Closed/);
    expect((await queue.press('Approve', { reason: 'Yes' })).text).toContain('taken off the ban');
  });

  it("refuses a forged answer, another browser's answer and an old sign-in", async () => {
    const { world, path, answerFor, asPlayer } = await appealPage();
    const browser = new WebClient(world.url);
    const answer = await answerFor(browser, 1);
    expect((await new WebClient(world.url).get(answer.href)).text).toContain('another browser');
    expect((await browser.get(answer.href.replaceAll(steamId(1), steamId(2)))).text).toContain(
      'did not confirm',
    );
    expect((await browser.post(path, { ban: '1', appeal: 'x' })).status).toBe(403);
    const visit = await asPlayer(1);
    await world.advance(2 * DAY);
    expect((await visit()).text).toContain('Sign in with Steam');
  });

  it("erases a player's appeals when they are forgotten, also of another's ban", async () => {
    const { world, asPlayer } = await appealPage();
    await ownerBans(world, (await addLinked(world, 'wren', 1)).mention);
    await (await (await asPlayer(1))()).press('Send appeal', { appeal: 'Zanzibar' });
    await logged(world, /Zanzibar/);
    await runConfirmed(world.owner, 'player forget', { player: steamId(1) });
    expect(await tablesHolding(world, ['Zanzibar'])).toEqual([]);
  });
});

it('gives the short address in game where it is public and fits, and rewrites no row for it', async () => {
  const world = await startWorld();
  const game = await world.addSevenDays();
  const reasonOf = (n: number) => game.bans.get(listed(n))?.reason;
  await ownerBans(world, steamId(1));
  await expect.poll(() => reasonOf(1)).toMatch(/Appeal in Discord \[#1-\w{4}\]$/);
  const squad = await world.addSquad();
  world.bot.app.settings.publicUrl = 'https://owls.example.com';
  const short = `/a/${(await orgId(world)).slice(0, 8)}`;

  await ownerBans(world, steamId(2), { reason: 'x'.repeat(190) });
  squad.join({ name: 'Robin', steam: steamId(3), eos: eosId(3) });
  await ownerBans(world, steamId(3));
  const ending = new RegExp(` or at owls.example.com${short} \\[#3-\\w{4}\\]$`);
  await expect.poll(() => reasonOf(3)).toMatch(ending);
  await expect.poll(() => squad.kicks[0]?.reason).toMatch(ending);
  expect(reasonOf(2)).toMatch(/x{190} .* Discord \[#2/);
  expect((await new WebClient(world.url).get(short.toUpperCase().replace('/A/', '/a/'))).text).toContain(
    'Sign in with Steam',
  );

  world.bot.app.settings.publicUrl = 'https://larks.example.com';
  const before = [1, 3].map(reasonOf);
  await world.owner.run('resync', { player: steamId(1) });
  await world.owner.run('resync');
  await world.owner.run('server test', { server: 'Navezgane' });
  expect([1, 3].map(reasonOf)).toEqual(before);
  expect(
    await world.db.selectFrom('audit').select('id').where('action', '=', 'drift_found').execute(),
  ).toEqual([]);
});

it('lists bans in public only when asked to, and neither shows nor finds what is private', async () => {
  const world = await startWorld();
  const game = await world.addSevenDays();
  for (const [index, name] of ['Alice', 'Bob', 'Carol'].entries())
    game.join({ name, steam: steamId(index + 1), eos: eosId(index + 1) });
  await world.owner.run('server test', { server: 'Navezgane' });
  const wren = await addLinked(world, 'wren', 3);
  await ownerBans(world, steamId(1), {
    reason: `Aimbot with ${wren.mention} (${wren.id}) from 203.0.113.9, 2001:db8::7 at 18:30:05`,
    note: 'Secret',
  });
  await ownerBans(world, steamId(2), { shadow: true });
  await ownerBans(world, wren.mention);
  await ownerBans(world, '198.51.100.7');
  const [visitor, path] = [new WebClient(world.url), `/bans/${await orgId(world)}`];
  expect((await visitor.get(path)).status).toBe(404);

  await world.owner.run('setup', { 'public-bans': true });
  const { text } = await visitor.get(path);
  expect(text).toContain(`Alice ${steamId(1)} Aimbot with … (…) from …, … at 18:30:05`);
  expect(text).not.toMatch(/Secret|Abuse/);
  const finds = async (q: string) =>
    !(await visitor.get(`${path}?${new URLSearchParams({ q })}`)).text.includes('No ban matches');
  for (const q of ['alic', 'aimbot', '#1', steamId(1), eosId(1)]) expect(await finds(q), q).toBe(true);
  const hidden = [
    'wren',
    wren.id,
    wren.mention,
    '203.0',
    'db8',
    '198.51.100.7',
    'Secret',
    'Bob',
    'Carol',
    steamId(2),
    steamId(3),
    '#2',
    '%',
  ];
  for (const q of hidden) expect(await finds(q), q).toBe(false);
});
