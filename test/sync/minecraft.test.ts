import { describe, expect, it } from 'vitest';
import { join, logText, me } from '../linking/helpers.ts';
import { selfSigned } from '../support/games/minecraft/certificate.ts';
import { minecraftUuid } from '../support/games/mojang.ts';
import { DAY, MINUTE, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { logged, settle } from './helpers.ts';
import { withMinecraft } from './minecraft-helpers.ts';

const ADDRESS = '192.0.2.10';

const ban = (world: World, player: string, options = {}) =>
  world.moderator.run('ban', { player, reason: 'Griefing', ...options });

const entryOf = (world: World) => world.db.selectFrom('banEntries').selectAll().executeTakeFirst();

it('keeps a banned player out from behind a proxy, and confirms that once anyone has joined', async () => {
  const { world, sim, mojang } = await withMinecraft({
    console: 'management',
    onlineMode: false,
    paper: true,
  });
  const ann = { name: 'Ann', uuid: minecraftUuid(1) };
  mojang.register(ann);
  const reply = await ban(world, 'mc:Ann');
  await expect.poll(() => reply.plain).toContain('If a proxy checks its accounts, the ban holds');
  expect(sim.join(ann)).toBe(false);

  await join(world, sim, { name: 'Bo', uuid: minecraftUuid(2) });
  await world.advance(6 * MINUTE);
  await expect.poll(() => entryOf(world)).toMatchObject({ syncStatus: 'synced' });
});

describe.each(['rcon', 'management'] as const)('over %s', (console) => {
  it('bans by name, and lifts the ban on time after a rename and a restart', async () => {
    const { world, sim } = await withMinecraft({ console });
    const ann = sim.person(1, 'Ann');
    const reply = await ban(world, 'mc:ann', { duration: '60d', reason: 'Told @a to leave' });
    await expect.poll(() => reply.plain).toContain('Blocks**: synced');
    expect(sim.banOn(ann)?.until === null).toBe(console === 'rcon');

    const renamed = sim.person(1, 'Renamed');
    const heir = sim.person(2, 'Ann');
    await world.restart();
    await world.advance(40 * DAY);
    await settle(world);
    expect([sim.join(renamed), sim.join(heir)]).toEqual([false, true]);
    expect(logged(world, /drifted|in the game/)).toEqual([]);
    await world.advance(21 * DAY);
    await expect.poll(() => sim.bans.size).toBe(0);

    // An operator's ban is listed under a name that has passed to somebody else, whom we then ban and unban.
    const first = sim.person(3, 'Cy');
    sim.banInGame(first, 'Theft');
    sim.person(3, 'Gone');
    const second = sim.person(4, 'Cy');
    await join(world, sim, second);
    sim.leave('Cy');
    await world.advance(6 * MINUTE);
    await ban(world, 'mc:Cy', { duration: '1d' });
    await expect.poll(() => sim.banOn(second)?.reason).toContain('Griefing');
    await world.advance(2 * DAY);
    await expect.poll(() => sim.bannedIds()).toEqual([first.uuid]);
  });

  it("shows an operator's ban, leaves it after ours is lifted, and mends a pardon of ours", async () => {
    const { world, sim } = await withMinecraft({ console });
    const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
    sim.banInGame(ann, 'Theft');
    for (const name of ['mc:Ann', 'mc:Bo']) await ban(world, name);
    await settle(world);
    expect(logged(world, /Ann.*banned in the game/)).toHaveLength(1);
    sim.unbanInGame(bo);
    await world.advance(6 * MINUTE);
    await expect.poll(() => sim.banOn(bo)?.reason).toContain('Griefing');
    await world.advance(6 * MINUTE);
    await world.moderator.run('unban', { player: 'mc:Bo' });
    await settle(world);
    expect([sim.bannedIds(), sim.banOn(ann)?.reason]).toEqual([[ann.uuid], 'Theft']);
  });

  it('does not call an outage "no such player", nor a ban synced before it is', async () => {
    const { world, sim, mojang } = await withMinecraft({ console });
    const ann = sim.person(1, 'Ann');
    mojang.outage = 503;
    expect((await ban(world, 'mc:Ann')).plain).toContain('could not be looked up');
    const reply = await ban(world, ann.uuid);
    await expect.poll(() => reply.plain).toMatch(/Blocks.*Mojang/);
    mojang.outage = undefined;
    await world.advance(6 * MINUTE);
    await expect.poll(() => sim.bannedIds()).toEqual([ann.uuid]);
    expect((await ban(world, 'mc:Nobody')).plain).toContain('Mojang has no Minecraft player');
  });

  it('proves a link by a code shown in the game, and keeps the whitelist through a rename', async () => {
    const { world, sim } = await withMinecraft({ console, essentials: true });
    const [ann, friend] = [sim.person(1, 'Ann'), sim.person(2, 'Friend')];
    const robin = world.guild.addMember('robin');
    sim.setSlotInGame(friend, true);
    await join(world, sim, ann);
    await robin.run('link', { id: 'mc:Ann' });
    await expect.poll(() => sim.told).toMatchObject([{ player: ann }]);
    await robin.run('link', { code: /\b[A-Z]{8}\b/.exec(sim.told[0].text)?.[0] });
    expect(await me(robin)).toContain(ann.uuid);

    const asked = await world.owner.run('server whitelist', { server: 'Blocks', mode: 'exclusive' });
    if (JSON.stringify(asked.components).includes('Confirm')) await world.owner.press(asked, /Confirm/);
    await world.owner.run('group create', { name: 'Builders' });
    for (const player of [robin.mention, 'mc:Friend'])
      await world.owner.run('group add', { group: 'Builders', player });
    await expect.poll(() => sim.hasSlot(ann)).toBe(true);
    sim.leave('Ann');
    await world.owner.run('server test', { server: 'Blocks' });
    await settle(world);
    sim.person(1, 'Renamed');
    await world.advance(40 * DAY);
    for (const player of [friend.uuid, robin.mention])
      await world.owner.run('group remove', { group: 'Builders', player });
    await expect.poll(() => [...sim.whitelist.keys()]).toEqual([friend.uuid]);

    const heir = sim.person(3, 'Ann');
    const named = { group: 'Builders', player: 'mc:Ann' };
    expect((await world.owner.run('group add', named)).text).toContain(`**Ann** (\`${heir.uuid}\`)`);
    await expect.poll(() => sim.hasSlot(heir)).toBe(true);
    expect((await world.owner.run('group remove', named)).text).toContain(`**Ann** (\`${heir.uuid}\`)`);
  });

  it('says what offline mode means, and bans the name that the server saw', async () => {
    const { world, sim, added } = await withMinecraft({ console, onlineMode: false });
    expect(added.plain).toContain('in offline mode');
    const ann = sim.person(1, 'Ann');
    await join(world, sim, ann);
    await expect.poll(() => logText(world)).toContain('anyone can join under any name');
    await ban(world, 'mc:Ann');
    await expect.poll(() => sim.bannedIds()).toEqual([ann.uuid]);
    await world.moderator.run('unban', { player: 'mc:Ann' });
    await expect.poll(() => sim.bannedIds()).toEqual([]);
  });

  it('does not call a ban on a Mojang account synced in offline mode, but does its unban', async () => {
    const { world, sim, mojang } = await withMinecraft({ console, onlineMode: false });
    mojang.register({ name: 'Ann', uuid: minecraftUuid(1) });
    const reply = await ban(world, 'mc:Ann');
    await expect.poll(() => reply.plain).toContain('a Mojang UUID matches nobody');
    await world.advance(6 * MINUTE);
    await expect.poll(async () => (await entryOf(world))?.attempts).toBeGreaterThan(1);
    expect(await entryOf(world)).toMatchObject({ syncStatus: 'failed' });

    const lifted = await world.moderator.run('unban', { player: minecraftUuid(1) });
    await expect.poll(() => lifted.plain).toContain('Blocks**: unban synced');
    expect(sim.bannedIds()).toEqual([]);
  });

  it('lists a single address, and says that it cannot enforce a range', async () => {
    const { world, sim } = await withMinecraft({ console });
    await ban(world, ADDRESS);
    expect((await ban(world, '198.51.100.0/24')).plain).toMatch(/Blocks\*\* cannot enforce/);
    await expect.poll(() => sim.bannedIds()).toEqual([ADDRESS]);
    await world.moderator.run('unban', { player: ADDRESS });
    await expect.poll(() => sim.bannedIds()).toEqual([]);
  });

  it("takes back a moderator's address ban that put the owner off the server", async () => {
    const { world, sim } = await withMinecraft({ console });
    const boss = { ...sim.person(1, 'Boss'), ip: ADDRESS };
    await world.owner.run('player link', { user: world.owner, id: boss.uuid });
    await join(world, sim, boss);
    const reply = await ban(world, ADDRESS);
    await expect.poll(() => reply.plain).toContain('the game would shut them out too');
    expect(sim.join(boss)).toBe(true);
  });
});

it('takes an address out of the list once another game shows the owner at it', async () => {
  const { world, sim } = await withMinecraft({ console: 'management-plain' });
  const other = await world.addSevenDays();
  await world.owner.run('player link', { user: world.owner, id: steamId(1) });
  await ban(world, ADDRESS);
  await expect.poll(() => sim.bannedIds()).toEqual([ADDRESS]);
  await join(world, other, { name: 'Boss', steam: steamId(1), ip: ADDRESS });
  await world.advance(6 * MINUTE);
  await expect.poll(() => sim.bannedIds()).toEqual([]);
  expect(other.online).toHaveLength(1);
});

it('says when the certificate changes, and goes on once staff accept the new one', async () => {
  const { world, sim, added } = await withMinecraft({ console: 'management' });
  await expect.poll(() => added.plain).toContain(sim.management.certificate.fingerprint);
  await world.restart(() => {
    sim.management.certificate = selfSigned();
  });
  const { fingerprint } = sim.management.certificate;
  await ban(world, 'mc:Player_1');
  await expect.poll(async () => (await world.owner.run('status')).plain).toContain(fingerprint);
  expect(sim.logins).toBe(1);
  await world.owner.run('server edit', { server: 'Blocks', fingerprint });
  await expect.poll(() => sim.bans.size).toBe(1);
});
