import { expect, it } from 'vitest';
import { afterUpgrade } from '../support/released.ts';

const id = (n: number) => `'00000000-0000-0000-0000-00000000000${n}'`;
const [org, made, handed, player, account] = [1, 2, 3, 4, 5].map(id);
const deed = (actor: string, action: string, resource: string, subjects = '', details = '{}') =>
  `insert into audit (org_id, actor_id, source, action, resource_type, resource_id, subjects, details, created_at)
   values (${org}, '${actor}', 'discord', '${action}', 'any', ${resource}, '{${subjects}}', '${details}', now())`;

const RELEASED = [
  `insert into orgs (id, guild_id, name, owner_id, guild_owner_id, created_at) values (${org}, 'g', 'Owls', 'boss', 'boss', now())`,
  `insert into staff values (${org}, 'user', 'manager', 'manager')`,
  `insert into groups (id, org_id, name, owner_id, revision, created_at)
   values (${made}, ${org}, 'Made', 'sacked', 1, now()), (${handed}, ${org}, 'Handed', 'leader', 1, now())`,
  deed('sacked', 'group_transferred', handed),
  `insert into group_moderators values (${handed}, 'a', true, false, false), (${handed}, 'b', true, false, false)`,
  deed('leader', 'group_moderator_set', handed, 'a'),
  deed('sacked', 'group_moderator_set', handed, 'b'),
  `insert into group_roles values (${made}, 'role')`,
  deed('manager', 'group_role_linked', made, '', '{"roleId": "role"}'),
  `insert into players (id, org_id, discord_id, created_at) values (${player}, ${org}, 'manager', now()), (${account}, ${org}, null, now())`,
  `insert into accounts (id, org_id, player_id) values (${account}, ${org}, ${account})`,
  `insert into identifiers values (${org}, 'steam_id', 'dropped', ${account})`,
  deed('manager', 'player_unlinked', player, 'manager,dropped'),
];

it("learns from a released database's audit who gave what, and stops no gift whose giver is gone", async () => {
  await afterUpgrade(RELEASED, async (db) => {
    expect(await db.selectFrom('groups').select(['name', 'ownerGivenBy']).orderBy('name').execute()).toEqual([
      { name: 'Handed', ownerGivenBy: null },
      { name: 'Made', ownerGivenBy: 'sacked' },
    ]);
    const moderators = await db
      .selectFrom('groupModerators')
      .select('givenBy')
      .orderBy('discordId')
      .execute();
    expect(moderators).toEqual([{ givenBy: 'leader' }, { givenBy: null }]);
    expect(await db.selectFrom('groupRoles').select('givenBy').execute()).toEqual([{ givenBy: 'manager' }]);
    expect(await db.selectFrom('formerLinks').select('value').execute()).toEqual([{ value: 'dropped' }]);
  });
});
