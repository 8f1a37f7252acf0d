import { expect, it } from 'vitest';
import { confirmFetched } from '../../src/sync/served/confirm-fetch.ts';
import { FetchRecorder } from '../../src/sync/served/fetches.ts';
import { DAY, eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { ban, unban } from './helpers.ts';

const PENDING = /Narva\*\*: unban pending/;

/** The worker has been through everything that was asked before this. */
const workerCaughtUp = (world: World) => world.owner.run('server test', { server: 'Narva' });

const newestBan = async (world: World) =>
  (await world.moderator.run('bans', { player: steamId(1), status: 'all' })).plain.split(/#1\b/)[0];

async function bannedAndFetched() {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 1, { duration: '7d' });
  await squad.changeMap();
  await expect.poll(async () => (await world.owner.run('status')).plain).not.toContain('never');
  await world.advance(MINUTE);
  return { world, squad };
}

it.each([
  ['replaced', async (world: World) => world.moderator.press(await ban(world, 1), /Confirm/)],
  ['lifted and made again', async (world: World) => (await unban(world, 1)) && ban(world, 1)],
])('keeps an unban pending while Squad holds the line of a ban that was %s', async (_, makeSecondBan) => {
  const { world, squad } = await bannedAndFetched();
  await makeSecondBan(world);
  const reply = await unban(world, 1);
  await workerCaughtUp(world);
  expect(squad.join({ name: 'Forgiven', steam: steamId(1) })).toBe(false);
  expect(await newestBan(world)).toMatch(PENDING);

  await squad.changeMap();
  await expect.poll(() => reply.plain).toContain('Narva**: unban synced');
  expect(squad.join({ name: 'Forgiven', steam: steamId(1) })).toBe(true);
});

it('keeps an unban pending on a server that was removed and added again with the ban loaded', async () => {
  const { world, squad } = await bannedAndFetched();
  await world.owner.press(await world.owner.run('server remove', { server: 'Narva' }), /Confirm/);
  const added = await world.addServer(squad, { name: 'Narva', game: 'squad' });
  await workerCaughtUp(world);
  const reply = await unban(world, 1);
  await workerCaughtUp(world);
  expect((await world.moderator.run('bans', { status: 'all' })).plain).toMatch(PENDING);

  squad.adminListUrl = /http\S+admins\.cfg/.exec(added.text)?.[0];
  squad.banListUrl = /http\S+bans\.cfg/.exec(added.text)?.[0];
  await squad.changeMap();
  await expect.poll(() => reply.plain).toContain('Narva**: unban synced');
});

it('takes back "unban synced" when the fetch of a list with the ban is recorded late', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 1);
  const late = new FetchRecorder(world.bot.app);
  const { id, orgId } = await world.db.selectFrom('servers').selectAll().executeTakeFirstOrThrow();
  const { revision } = await world.db.selectFrom('orgs').selectAll().executeTakeFirstOrThrow();
  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toContain('unban synced');

  late.record('bans', { orgId, serverId: id, revision, pieces: [], length: 0, etag: '' });
  await late.stop();
  await workerCaughtUp(world);
  expect((await world.moderator.run('bans', { status: 'all' })).plain).toMatch(PENDING);
  await world.advance(MINUTE);
  await squad.changeMap();
  await expect
    .poll(async () => (await world.moderator.run('bans', { status: 'all' })).plain)
    .toContain('unban synced');
});

it('keeps an unban pending when a fetch is recorded after the worker has read its server', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 1);
  const server = await world.db.selectFrom('servers').selectAll().executeTakeFirstOrThrow();
  await squad.changeMap();
  await expect.poll(async () => (await world.owner.run('status')).plain).not.toContain('never');
  await unban(world, 1);

  await confirmFetched({ app: world.bot.app, server, jobId: crypto.randomUUID() }, { urgent: true });
  expect((await world.moderator.run('bans', { status: 'all' })).plain).toMatch(PENDING);
});

it('keeps a ban pending while Squad holds the line of an id that was taken off it', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const member = world.guild.addMember('griefer');
  await member.run('link', { id: steamId(1) });
  await member.run('link', { id: eosId(2) });
  await world.advance(8 * DAY);
  const card = await world.moderator.run('ban', { player: member.mention, reason: 'Griefing' });
  await squad.changeMap();
  await expect.poll(async () => (await world.owner.run('status')).plain).not.toContain('never');

  await world.moderator.press(await world.moderator.select(card, steamId(1)), 'Confirm');
  await workerCaughtUp(world);
  const state = async () => (await world.moderator.run('bans', { player: member.mention })).plain;
  expect(await state()).toMatch(/Narva\*\*: pending.*map change/);

  await squad.changeMap();
  await expect.poll(state).toContain('Narva**: synced');
  expect(squad.join({ name: 'Stranger', steam: steamId(1) })).toBe(true);
});
