import { expect, it, onTestFinished } from 'vitest';
import { apiClient } from '../support/api.ts';
import { LIST_KEEPING_GAMES } from '../support/games/catalog.ts';
import { HllSim } from '../support/games/hll.ts';
import { MinecraftSim } from '../support/games/minecraft.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import { eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { settle } from '../sync/helpers.ts';
import { serveList } from '../transfer/support.ts';

const HEX = '459c0000000000000000000000000001';

/** One server of each game. */
async function fiveGames() {
  const minecraft = await MinecraftSim.start({ console: 'management' });
  onTestFinished(() => minecraft.stop());
  const world = await startWorld({ env: minecraft.settings });
  await world.addServer(minecraft, { name: 'Blocks', game: 'minecraft' });
  const onSteam: ListKeepingSim[] = [];
  for (const { game, start } of LIST_KEEPING_GAMES.filter((each) => each.game !== 'minecraft')) {
    const sim = await start({ now: world.clock.now, frameMs: 1 });
    await world.addServer(sim, { name: game, game });
    onSteam.push(sim);
  }
  return { world, minecraft, onSteam, squad: await world.addSquad() };
}

async function onHellLetLoose() {
  const world = await startWorld();
  const sim = await HllSim.start({ now: world.clock.now, frameMs: 1 });
  await world.addServer(sim, { name: 'Foy', game: 'hll' });
  return { world, sim, look: () => world.owner.run('server test', { server: 'Foy' }) };
}

it('sends one ban on a Steam ID to four games, with each EOS id that they showed for it', async () => {
  const { world, onSteam, squad } = await fiveGames();
  squad.join({ name: 'Ann', steam: steamId(1), eos: eosId(11) });
  onSteam[0].join({ name: 'Ann', steam: steamId(1), eos: eosId(12) });
  for (const server of ['Narva', '7dtd']) await world.owner.run('server test', { server });

  const reply = await world.moderator.run('ban', { player: steamId(1), reason: 'Cheating' });
  await settle(world);
  await squad.changeMap();
  expect([...squad.bans.keys()].sort()).toEqual([eosId(11), eosId(12), steamId(1)]);
  for (const sim of onSteam) expect(sim.bannedIds()).toContain(steamId(1));
  expect(reply.plain).toContain('Blocks** cannot enforce');
  expect(reply.plain).toMatch(/rust\*\*: .*reason/);

  await world.moderator.run('unban', { player: steamId(1) });
  await expect.poll(() => onSteam.flatMap((sim) => sim.bannedIds())).toEqual([]);
});

it('gives the appeal address in the games with Steam accounts, and sends nothing again when it changes', async () => {
  const { world, minecraft, onSteam, squad } = await fiveGames();
  const { settings } = world.bot.app;
  settings.publicUrl = 'http://owls.example.com:3080/gate';
  const steamGames = [...onSteam, squad];
  for (const sim of steamGames) sim.join({ name: 'Ann', steam: steamId(1), eos: eosId(1) });
  minecraft.join(minecraft.person(1, 'Ann'));
  await world.owner.run('resync');
  for (const player of [steamId(1), 'mc:Ann'])
    await world.owner.run('ban', { player, reason: 'x'.repeat(140) });
  await settle(world);
  const told = (sim: { commands: string[] }) => sim.commands.filter((line) => line.includes('Appeal in'));
  for (const sim of steamGames) {
    await expect
      .poll(() => told(sim).at(-1))
      .toMatch(/x{140} .* or at http:\/\/owls.example.com:3080\/gate\/a\/\w{8} \[#1-/);
  }
  expect(told(minecraft).at(-1)).toContain('Appeal in Discord [#2-');

  const before = onSteam.map(told);
  settings.publicUrl = 'https://larks.example.com';
  await world.owner.run('resync');
  await settle(world);
  expect(onSteam.map(told)).toEqual(before);
});

it('lets a member link one account of each kind, and covers them all with an account ban', async () => {
  const { world, minecraft, onSteam } = await fiveGames();
  const member = world.guild.addMember('ann');
  const [old, ann] = [minecraft.person(1, 'OldAnn'), minecraft.person(2, 'Ann')];
  for (const id of [steamId(1), `HLL_${HEX}`, 'mc:OldAnn']) await member.run('link', { id });
  expect((await member.run('link', { id: 'mc:ann' })).plain).toContain(`takes the place of \`${old.uuid}`);
  for (const id of [steamId(1), `HLL_${HEX}`, 'mc:Ann'])
    await world.owner.run('player link', { user: member, id });

  await world.moderator.run('ban', { player: `<@${member.id}>`, reason: 'Cheating' });
  await settle(world);
  expect(minecraft.bannedIds()).toEqual([ann.uuid]);
  expect(onSteam.map((sim) => sim.bannedIds().sort())).toEqual([
    [steamId(1)],
    [steamId(1)],
    [HEX, steamId(1)],
  ]);
});

it('reads 32 hex digits as the type that a server showed, in a command, a file, a search and a route', async () => {
  const { world, sim, look } = await onHellLetLoose();
  const other = HEX.replace(/1$/, '2');
  for (const [n, hll] of [HEX, other].entries()) sim.join({ name: `Console${n}`, hll, eos: eosId(n + 1) });
  await look();
  expect((await world.moderator.run('ban', { player: HEX, reason: 'Cheating' })).plain).toContain(
    `HLL_${HEX}`,
  );

  const api = await apiClient(world);
  expect((await api.get(`/players?search=${HEX}`)).text).toContain('Console0');

  const file = { name: 'Bans.cfg', data: Buffer.from(`${other}:0 //Cheating\n`) };
  const preview = await world.owner.run('import', { file });
  expect(preview.plain).toContain('know as Hell Let Loose ids');
  await world.owner.press(preview, 'Confirm');
  await expect.poll(() => sim.bannedIds().sort()).toEqual([HEX, other]);

  await world.owner.run('setup', { 'public-bans': true });
  const { id: orgId } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  const found = await (await fetch(`${world.url}/bans/${orgId}?q=${HEX}`)).text();
  expect([found.includes('Console0'), found.includes('Console1')]).toEqual([true, false]);

  const [member, third] = [world.guild.addMember('ann'), HEX.replace(/1$/, '3')];
  await world.owner.run('player link', { user: member, id: `HLL_${third}` });
  await world.owner.run('ban', { player: member.mention, reason: 'Abuse' });
  await expect.poll(() => sim.bannedIds()).toContain(third);
  const [ban] = await api.all('/bans');
  expect((await api.send('delete', `/bans/${ban.id}/covers/${third}`)).status).toBe(200);
  await expect.poll(() => sim.bannedIds()).not.toContain(third);
});

it('reads them so in a feed and a remote list too, even if a server shows the id only later', async () => {
  const { world, sim, look } = await onHellLetLoose();
  const { owner } = world;
  const [cheat, lateCheat, friend] = ['1', '2', '3'].map((digit) => HEX.replace(/1$/, digit));
  for (const hll of [cheat, friend]) sim.join({ name: hll, hll });
  await look();
  const feed = await serveList(`${cheat}:0 //Cheating\n${lateCheat}:0 //Cheating\n`);
  await owner.press(
    await owner.run('feed add', { name: 'Allies', url: feed.url, mode: 'enforce' }),
    'Confirm',
  );
  await owner.run('server whitelist', { server: 'Foy', mode: 'reserved' });
  await owner.run('group create', { name: 'Guests' });
  await owner.run('group import', {
    group: 'Guests',
    url: (await serveList(`Admin=${friend}:Friends\n`)).url,
  });
  await expect.poll(() => [sim.bannedIds(), [...sim.vips.keys()]]).toEqual([[cheat], [friend]]);

  sim.join({ name: 'Late', hll: lateCheat });
  await look();
  await world.advance(16 * MINUTE);
  await expect.poll(() => sim.bannedIds()).toEqual([cheat, lateCheat]);
});

it('lets no claim turn a ban on an EOS id aside', async () => {
  const { world } = await onHellLetLoose();
  await world.guild.addMember('cheat').run('link', { id: `HLL_${HEX}` });
  const reply = await world.moderator.run('ban', { player: HEX, reason: 'Cheating' });
  expect(reply.plain).toContain(`If it is a Hell Let Loose id, ban \`HLL_${HEX}\``);
  expect(await world.db.selectFrom('orgBans').select('identifierType').execute()).toEqual([
    { identifierType: 'eos_id' },
  ]);
});

it('refuses a whitelist mode or an option that the game does not have', async () => {
  const { world } = await onHellLetLoose();
  expect((await world.owner.run('server whitelist', { server: 'Foy', mode: 'exclusive' })).plain).toMatch(
    /has no exclusive list. Choose reserved, which gives .*VIP/,
  );
  expect((await world.owner.run('server edit', { server: 'Foy', console: 'management' })).plain).toContain(
    'Hell Let Loose has no console option',
  );
});
