import { expect, it } from 'vitest';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { addLinked, ban, delivered, hoursUntil, look, storedBans } from './helpers.ts';

const warn = (world: World, player: string, reason = 'Teamkilling') =>
  world.moderator.run('warn', { player, reason });

async function startWithLadder() {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'Teamkilling', ladder: 'Warning kick 1d 7d' });
  const climb = async (player: string | number = 1, options = {}) =>
    (await ban(world, player, { reason: 'Teamkilling', ...options })).plain;
  const lengths = async () => (await storedBans(world)).map(({ expiresAt }) => hoursUntil(world, expiresAt));
  return { world, climb, lengths };
}

it('shows a warning in game, sends it by DM, and keeps it', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const member = await addLinked(world, 'robin', 1);
  seven.join({ name: 'Robin', steam: steamId(1) });

  const reply = await warn(world, `<@${member.id}>`);
  expect(reply.plain).toContain('Navezgane**: shown in game');
  expect(seven.told).toMatchObject([{ player: { name: 'Robin' }, text: 'Warning: Teamkilling' }]);
  await expect.poll(() => reply.plain).toContain('They were told by DM');
  expect(member.dms.at(-1)?.plain).toMatch(/A warning for you[\s\S]*Teamkilling/);
  expect(member.dms.at(-1)?.text).not.toContain(world.moderator.id);

  await ban(world, 1);
  const api = await apiClient(world, 'viewer');
  expect(await api.all(`/players/${member.id}/history?limit=1`)).toMatchObject([
    { ban: { number: 1 }, sanction: null },
    { ban: null, sanction: { kind: 'warn', reason: 'Teamkilling', done: true, dm: 'sent' } },
  ]);
});

it('does not say that someone was warned when nothing reached them', async () => {
  const world = await startWorld();
  const member = world.guild.addMember('shy', { dmsClosed: true });
  const reply = await warn(world, `<@${member.id}>`);
  await expect.poll(() => reply.plain).toMatch(/has not reached them[\s\S]*No DM reached them/);
});

it("keeps a warning from a stranger whose id was claimed, and a stranger's from the claimer", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const claimer = world.guild.addMember('claimer');
  await world.owner.run('group create', { name: 'Clan' });
  await world.owner.run('group add', { group: 'Clan', player: steamId(1) });
  await claimer.run('link', { id: steamId(1) });
  squad.join({ name: 'Stranger', steam: steamId(1) });
  await look(world, 'Narva');

  await world.moderator.press(await warn(world, `<@${claimer.id}>`, 'Rude in Discord'), 'Warn without it');
  expect((await warn(world, steamId(1))).plain).toContain('No DM');
  await delivered(world);
  expect(squad.told.map(({ text }) => text)).toEqual(['Warning: Teamkilling']);
  expect(claimer.dms.map(({ plain }) => plain).join()).toContain('Rude in Discord');
  expect(claimer.dms.map(({ plain }) => plain).join()).not.toContain('Teamkilling');
});

it('climbs a ladder from a warning to a kick, and then through its bans', async () => {
  const { world, climb, lengths } = await startWithLadder();
  const squad = await world.addSquad();
  squad.join({ name: 'Reckless', steam: steamId(1) });
  const [suggestion] = await world.moderator.autocomplete('ban', { reason: 'team' }, 'reason');
  expect(await climb(1, { reason: suggestion?.name })).toMatch(
    /Warned[\s\S]*chose warn[\s\S]*No ban was made/,
  );
  expect(await climb()).toMatch(/Kicked[\s\S]*chose kick/);
  expect([squad.told.length, squad.kicks.length, await lengths()]).toEqual([1, 1, []]);
  await climb();
  await world.moderator.run('unban', { player: steamId(1) });
  await climb();
  expect(await lengths()).toEqual([24, 168]);
});

it('counts only warnings for that reason and kicks that happened, and skips no ban for them', async () => {
  const { world, climb, lengths } = await startWithLadder();
  await warn(world, steamId(1), 'Mic spam');
  await world.moderator.run('kick', { player: steamId(1), reason: 'Teamkilling' });
  expect(await climb()).toContain('chose warn');
  for (let count = 0; count < 3; count++) await warn(world, steamId(1));
  await climb();
  expect(await lengths()).toEqual([24]);
});

it('gives a ban where a warning cannot stand in: over REST, in shadow, and on a name', async () => {
  const { world, climb, lengths } = await startWithLadder();
  const body = { identifierType: 'steam_id', identifierValue: steamId(1), reason: 'Teamkilling' };
  expect((await (await apiClient(world)).post('/bans', body)).status).toBe(201);
  await climb(2, { shadow: true });
  await climb('name:Reckless');
  expect(await lengths()).toEqual([24, 24, 24]);
});

it('gives each of several players their own step, after showing it', async () => {
  const { world, lengths } = await startWithLadder();
  for (let count = 0; count < 2; count++) await warn(world, steamId(1));
  const preview = await ban(world, `${steamId(1)}, ${steamId(2)}`, { reason: 'Teamkilling' });
  expect(preview.plain).toMatch(new RegExp(`bans 1 player[\\s\\S]*${steamId(2)}, a warning`));
  expect((await world.moderator.press(preview, 'Confirm')).plain).toContain(`warning for \`${steamId(2)}`);
  expect(await lengths()).toEqual([24]);
});

it.each([
  ['1d, warn, 7d', 'before the lengths'],
  ['warn, kick', 'A ladder is 1 to 10 lengths'],
])('refuses the ladder %s', async (ladder, advice) => {
  const { owner } = await startWorld();
  expect((await owner.run('template set', { reason: 'TK', ladder })).plain).toContain(advice);
});

it('erases kicks, warnings, watches and former names with the player', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await world.moderator.run('watch add', { player: steamId(1), note: 'Secret note' });
  for (const name of ['Old Name', 'New Name']) {
    seven.join({ name, steam: steamId(1), ip: '203.0.113.7' });
    await look(world, 'Navezgane');
    await warn(world, steamId(1), 'Secret reason');
    await world.moderator.run('kick', { player: steamId(1), reason: 'Secret reason' });
  }
  await warn(world, steamId(3), `Plays with ${steamId(1)}`);
  await look(world, 'Navezgane');
  await world.owner.press(await world.owner.run('player forget', { player: steamId(1) }), 'Confirm');

  for (const table of ['sanctions', 'sanctionOrders', 'watches', 'formerNames', 'audit'] as const) {
    const rows = JSON.stringify(await world.db.selectFrom(table).selectAll().execute());
    expect(rows, table).not.toMatch(new RegExp(`${steamId(1)}|Secret|Old Name|New Name`));
  }
});
