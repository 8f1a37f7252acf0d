import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { runConfirmed } from '../access/helpers.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { importFile } from '../transfer/support.ts';
import { addHolder, join, me, roleGroup, whitelisted } from './helpers.ts';

const player = (n: number) => ({ name: `Player ${n}`, steam: steamId(n), eos: eosId(n) });

it('ends the further claims that version 0.1.0 let one seat gather, when one of them is next seen', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  for (const n of [3, 2, 1]) {
    await robin.run('link', { id: steamId(n) });
    await join(world, squad, player(n));
    squad.leave(steamId(n));
  }
  await world.owner.run('server test', { server: 'Narva' });
  await sql`
    update accounts set claimant_id = players.id, linked_at = ${world.clock.now()}
    from players where discord_id = ${robin.id} and claimant_id is null
  `.execute(world.db);

  await join(world, squad, player(3));
  expect(await whitelisted(squad)).toEqual([eosId(1), steamId(1)]);
  await expect.poll(() => robin.dms.filter(({ plain }) => plain.includes('second account'))).toHaveLength(2);
});

it('keeps both Steam accounts that an imported file gave a member, once they have played', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = world.guild.addMember('robin');
  const ids = [1, 2].map((n) => ({ type: 'steam_id', value: steamId(n) }));
  const members = [{ discordId: robin.id, ids, source: 'manual', expiresAt: null }];
  const groups = [{ name: 'VIP', active: true, permissions: ['reserve'], members }];
  await importFile(world.owner, JSON.stringify({ format: 'gatehouse', version: 1, groups }));

  await join(world, squad, player(1));
  expect(await whitelisted(squad)).toEqual([eosId(1), steamId(1), steamId(2)]);
});

it('forgets a game account though staff claim it, and leaves the claimant', async () => {
  const world = await startWorld();
  await world.moderator.run('link', { id: steamId(1) });

  expect((await runConfirmed(world.owner, 'player forget', { player: steamId(1) })).plain).not.toContain(
    '❌',
  );
  expect(await me(world.moderator)).not.toContain(steamId(1));
});

it("says whose place it ends when a claimed id is removed from its claimant's group", async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  await robin.run('link', { id: steamId(1) });
  await world.owner.run('group create', { name: 'VIP' });
  await world.owner.run('group add', { group: 'VIP', player: robin.mention });

  const removed = await world.owner.run('group remove', { group: 'VIP', player: steamId(1) });
  expect(removed.text).toContain(`The place was that of ${robin.mention}`);
});

it('keeps a claim beside the second Steam account that staff then added', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  await robin.run('link', { id: steamId(1) });
  await world.owner.run('player link', { user: robin, id: steamId(2), verified: true });

  await join(world, squad, player(1));
  expect(await whitelisted(squad)).toEqual([eosId(1), steamId(1), steamId(2)]);
});
