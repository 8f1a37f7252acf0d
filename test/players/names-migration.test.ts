import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { bansHitting } from '../../src/bans/queries.ts';
import { afterUpgrade } from '../support/released.ts';

const ID = '00000000-0000-0000-0000-000000000001';
const RELEASED = [
  `insert into orgs (id, guild_id, name, owner_id, guild_owner_id, created_at) values ('${ID}', 'g', 'Owls', 'boss', 'boss', now())`,
  `insert into players (id, org_id, created_at) values ('${ID}', '${ID}', now())`,
  `insert into accounts (org_id, player_id, name) values ('${ID}', '${ID}', '[AB]  Two\u200b')`,
  `insert into org_bans (id, org_id, number, identifier_type, identifier_value, reason, enforced_as, banned_at, revision)
   values ('${ID}', '${ID}', 1, 'name', 'B\u200bob', 'Abuse', '{name}', now(), 1)`,
];

it("compares a released database's names as they look", async () => {
  await afterUpgrade(RELEASED, async (db) => {
    expect((await sql`select name_key as key from accounts`.execute(db)).rows).toEqual([{ key: '[ab] two' }]);
    expect(await bansHitting(db, ID, [{ type: 'name', value: 'bob' }])).toHaveLength(1);
  });
});
