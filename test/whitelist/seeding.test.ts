import { expect, it } from 'vitest';
import { DAY, eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';

async function seededCommunity() {
  const world = await startWorld();
  const squad = await world.addSquad();
  await world.owner.run('group create', { name: 'Seeders' });
  const rule = await world.owner.run('seeding set', {
    group: 'Seeders',
    below: 3,
    playtime: '3m',
    reward: '2d',
  });
  /** The test is what makes the worker look at the player list, and wait until it has. */
  const look = () => world.owner.run('server test', { server: 'Narva' });
  const play = async (minutes: number) => {
    await look();
    for (let minute = 0; minute < minutes; minute++) {
      await world.advance(MINUTE);
      await look();
    }
  };
  const listed = async () => {
    await squad.changeMap();
    return [...squad.admins.keys()];
  };
  return { world, squad, rule, play, listed };
}

it('earns timed membership on a quiet server only, shows the progress, and lets it run out', async () => {
  const { world, squad, rule, play, listed } = await seededCommunity();
  expect(rule.plain).toContain(
    'Playing for 3 minutes on a server with fewer than 3 players earns 2 days in **Seeders**',
  );
  const member = world.guild.addMember('sam');
  await member.run('link', { id: steamId(1) });
  squad.join({ name: 'Sam', steam: steamId(1), eos: eosId(1) });
  await play(2);
  expect((await member.run('me')).plain).toMatch(/2 of (the )?3 minutes/);

  for (const n of [2, 3]) squad.join({ name: `Late ${n}`, steam: steamId(n), eos: eosId(n) });
  await play(3);
  expect(await listed()).toEqual([]);

  squad.leave('Late 3');
  await play(1);
  expect(await listed()).toEqual([steamId(1), eosId(1)]);
  await expect.poll(() => member.dms.at(-1)?.plain).toContain('Thank you for seeding');

  await world.owner.run('seeding off');
  await world.advance(2 * DAY);
  expect(await listed()).toEqual([]);
});

it('adds up rewards for a player with no Discord account, and never shortens another membership', async () => {
  const { world, squad, play, listed } = await seededCommunity();
  await world.owner.run('group add', { group: 'Seeders', player: steamId(2) });
  for (const n of [1, 2]) squad.join({ name: `Seeder ${n}`, steam: steamId(n), eos: eosId(n) });
  await play(6);
  for (const n of [1, 2]) squad.leave(`Seeder ${n}`);

  await world.advance(3 * DAY);
  expect(await listed()).toEqual(expect.arrayContaining([steamId(1), steamId(2)]));
  await world.advance(DAY);
  expect(await listed()).toEqual([steamId(2), eosId(2)]);
});

it('asks before letting seeders earn more than a reserved slot, and refuses an endless reward', async () => {
  const { world } = await seededCommunity();
  await world.owner.run('group create', { name: 'Admins' });
  await world.owner.run('group permissions', { group: 'Admins', set: 'kick, reserve' });
  const terms = { group: 'Admins', below: 10, playtime: '1h', reward: '1d' };
  expect((await world.owner.run('seeding set', terms)).plain).toContain('would grant kick');
  expect((await world.owner.run('seeding set', { ...terms, reward: 'permanent' })).plain).toContain(
    'up to a year',
  );
  expect((await world.moderator.run('seeding show')).plain).toContain('**Seeders**');
});
