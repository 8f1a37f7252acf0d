import { expect, it } from 'vitest';
import { join } from '../linking/helpers.ts';
import { apiClient } from '../support/api.ts';
import { eosId, HOUR, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { preview } from '../transfer/support.ts';
import { addLinked, ban, listed, storedBans } from './helpers.ts';

async function justLinked(world: World, name: string, n: number) {
  const member = world.guild.addMember(name);
  await member.run('link', { id: steamId(n) });
  return member;
}

async function makeAdmin(world: World, n: number) {
  await world.owner.run('group create', { name: 'Admins' });
  await world.owner.run('group add', { group: 'Admins', player: steamId(n) });
}

it("shows a new claim's name and age before banning, and bans with it or without", async () => {
  const world = await startWorld();
  await join(world, await world.addSquad(), { name: 'Redbreast', steam: steamId(1), eos: eosId(1) });
  const [robin, wren] = [await justLinked(world, 'robin', 1), await justLinked(world, 'wren', 2)];
  await world.moveClock(3 * HOUR);

  const asked = await ban(world, robin.mention);
  expect(asked.plain).toMatch(/Redbreast .*3 hours ago/);
  expect(asked.buttons).toEqual(['Confirm: ban with it', 'Ban without it', 'Cancel']);
  expect(await storedBans(world)).toEqual([]);
  const without = await world.moderator.press(asked, 'Ban without it');
  expect(without.plain).toMatch(/Leaves out .*only claimed[\s\S]*covers no game id/);

  const form = await world.moderator.submit(await world.moderator.contextMenu('Ban', wren), {
    reason: 'Abuse',
  });
  expect((await world.moderator.press(form, /^Confirm/)).plain).toContain(
    `Covers \`${steamId(2)}\` (only claimed)`,
  );
});

it('asks about an old claim only if the id has rights of its own, or verification is required', async () => {
  const world = await startWorld();
  const [a, b, c] = [
    await addLinked(world, 'a', 1),
    await addLinked(world, 'b', 2),
    await addLinked(world, 'c', 3),
  ];
  await makeAdmin(world, 2);
  expect((await ban(world, a.mention)).plain).toContain('Banned');
  expect((await ban(world, b.mention)).plain).toMatch(/7 days ago.*in its own right/);
  await world.owner.run('setup', { 'require-verified': true });
  expect((await ban(world, c.mention)).plain).toContain('requires verification');
});

it("asks about an in-game admin's id however old the claim is, and leaves it out over REST", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.admins.set(listed(1), 0);
  await world.owner.run('server test', { server: 'Navezgane' });
  const troll = await addLinked(world, 'troll', 1);
  expect((await ban(world, troll.mention)).plain).toContain('has an admin entry');

  const api = await apiClient(world);
  const made = await api.post('/bans', { identifierType: 'discord_id', identifierValue: troll.id });
  expect(made.body).toMatchObject({ covers: [], leftOut: [{ value: steamId(1) }] });
});

it('asks once for several players, and again for an id that was claimed after the question', async () => {
  const world = await startWorld();
  const [robin, wren] = [await justLinked(world, 'robin', 1), await justLinked(world, 'wren', 2)];
  const asked = await ban(world, `${robin.mention}, ${wren.mention}`);
  expect(asked.plain).toContain('This bans 2 players');
  await wren.run('link', { id: steamId(3) });

  const again = await world.moderator.press(asked, /^Confirm/);
  expect(again.plain).toContain(steamId(3));
  expect((await world.moderator.press(again, /^Confirm/)).plain).toContain('Banned 2 players');
});

it('asks about an id claimed since the ban when the ban is replaced', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  await ban(world, robin.mention);
  await robin.run('link', { id: steamId(2) });
  const asked = await world.moderator.press(await ban(world, robin.mention, { duration: '1d' }), /^Confirm/);
  const card = await world.moderator.press(asked, 'Ban without it');
  expect(card.plain).toMatch(
    new RegExp(`#2[\\s\\S]*Covers \`${steamId(1)}[\\s\\S]*Leaves out \`${steamId(2)}`),
  );
});

it('asks nothing over REST, where it covers a new claim, and lists the ids that it leaves out', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const [robin, troll] = [await justLinked(world, 'robin', 1), await justLinked(world, 'troll', 2)];
  await makeAdmin(world, 2);
  const post = async (identifierValue: string) =>
    (await api.post('/bans', { identifierType: 'discord_id', identifierValue })).body;
  expect(await post(robin.id)).toMatchObject({ covers: [{ value: steamId(1), claimed: true }], leftOut: [] });
  expect(await post(troll.id)).toMatchObject({ covers: [], leftOut: [{ value: steamId(2) }] });
});

it('leaves a doubtful claim out of an imported ban, and says so in the preview', async () => {
  const world = await startWorld();
  const troll = await justLinked(world, 'troll', 1);
  const shown = await preview(world.owner, `discord id,reason\n${troll.id},Abuse\n`);
  expect(shown.plain).toContain(`leaves out ${steamId(1)}`);
  await world.owner.press(shown, 'Confirm');
  expect(await storedBans(world)).toMatchObject([{ identifierValue: troll.id, enforcedAs: [] }]);
});
