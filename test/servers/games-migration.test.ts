import { expect, it } from 'vitest';
import { startWorld } from '../support/harness.ts';
import { afterUpgrade } from '../support/released.ts';

const ID = '00000000-0000-0000-0000-000000000001';
const addressBan = (number: number, address: string, enforcedAs: string) =>
  `insert into org_bans (id, org_id, number, identifier_type, identifier_value, reason, enforced_as, banned_at, revision)
   values (gen_random_uuid(), '${ID}', ${number}, 'ip', '${address}', 'Abuse', '${enforcedAs}', now(), 1)`;
const RELEASED = [
  `insert into orgs (id, guild_id, name, owner_id, guild_owner_id, created_at) values ('${ID}', 'g', 'Owls', 'boss', 'boss', now())`,
  addressBan(1, '192.0.2.7', '{ip}'),
  addressBan(2, '192.0.2.0/24', '{ip}'),
  addressBan(3, '2001:db8::1', '{ip}'),
  addressBan(4, '192.0.2.8', '{}'),
];

it("lets a released database's bans on single addresses reach a game that lists them, but for shadow bans", async () => {
  await afterUpgrade(RELEASED, async (db) => {
    const bans = await db.selectFrom('orgBans').select('enforcedAs').orderBy('number').execute();
    expect(bans.map(({ enforcedAs }) => enforcedAs)).toEqual([['ip', 'ipv4'], ['ip'], ['ip'], []]);
  });
});

it('lets a server keep a name and a label that have since become games', async () => {
  const world = await startWorld();
  await world.addSevenDays();
  await world.db
    .updateTable('servers')
    .set({ name: 'Rust', labels: ['HLL'] })
    .execute();
  const reply = await world.owner.run('server edit', { server: 'Rust', name: 'Rust', scopes: 'hll, EU' });
  expect(reply.plain).toContain('Its scopes are RUST, 7DTD, HLL, EU');
});
