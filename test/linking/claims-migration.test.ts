import { expect, it } from 'vitest';
import { idsLinkedBy } from '../../src/players/queries.ts';
import { afterUpgrade } from '../support/released.ts';

const uuid = (n: number) => `00000000-0000-0000-0000-00000000000${n}`;
const [org, member, group, ban] = [1, 2, 3, 4].map((n) => `'${uuid(n)}'`);
const account = (n: number, value: string, verified = false) => [
  `insert into accounts (id, org_id, player_id, verified) values ('${uuid(n)}', ${org}, ${member}, ${verified})`,
  `insert into identifiers values (${org}, 'steam_id', '${value}', '${uuid(n)}')`,
  `insert into ban_identifiers values (${ban}, 'steam_id', '${value}')`,
];
const event = (day: number, actor: string, action: string, value: string) =>
  `insert into audit (org_id, actor_id, source, action, resource_type, resource_id, subjects, details, created_at)
   values (${org}, '${actor}', 'discord', 'player_${action}', 'player', ${member}, '{robin,${value}}',
     '{"discordId": "robin", "id": "${value}", "verified": false}', '2026-01-0${day}T00:00Z')`;

const RELEASED = [
  `insert into orgs (id, guild_id, name, owner_id, guild_owner_id, created_at) values (${org}, 'g', 'Owls', 'boss', 'boss', now())`,
  `insert into players (id, org_id, discord_id, seeding_seconds, created_at) values (${member}, ${org}, 'robin', 90, '2026-01-01T00:00Z')`,
  `insert into org_bans (id, org_id, number, identifier_type, identifier_value, reason, enforced_as, banned_at, revision)
   values (${ban}, ${org}, 1, 'discord_id', 'robin', 'Abuse', '{steam_id}', now(), 1)`,
  ...account(5, 'claimed'),
  ...account(6, 'imported'),
  ...account(7, 'proved', true),
  ...account(8, 'staff-linked'),
  `update accounts set last_seen_at = now() where id = '${uuid(5)}'`,
  event(2, 'robin', 'linked', 'claimed'),
  event(3, 'robin', 'unlinked', 'claimed'),
  event(4, 'robin', 'linked', 'claimed'),
  event(5, 'robin', 'linked', 'claimed'),
  event(6, 'boss', 'linked', 'staff-linked'),
  `insert into groups (id, org_id, name, revision, created_at) values (${group}, ${org}, 'Clan', 1, now())`,
  `insert into memberships (group_id, player_id, account_id, source, created_at)
   values (${group}, ${member}, '${uuid(5)}', 'manual', now()), (${group}, ${member}, null, 'role', now())`,
];

it("tells a released database's claims from its proofs, and gives each account what is its own", async () => {
  await afterUpgrade(RELEASED, async (db) => {
    const ids = await idsLinkedBy(db, uuid(1), ['robin']);
    expect(
      ids.map((id) => [id.value, id.discordId, id.claimantDiscordId, id.linkedAt?.getUTCDate()]),
    ).toEqual([
      ['proved', 'robin', null, 1],
      ['staff-linked', 'robin', null, 6],
      ['claimed', null, 'robin', 4],
      ['imported', null, 'robin', 1],
    ]);
    const seats = db.selectFrom('memberships').innerJoin('players', 'players.id', 'playerId');
    expect(await seats.select(['source', 'discordId', 'seedingSeconds']).orderBy('source').execute()).toEqual(
      [
        { source: 'manual', discordId: null, seedingSeconds: 90 },
        { source: 'role', discordId: 'robin', seedingSeconds: 0 },
      ],
    );
    const throughClaims = db.selectFrom('banIdentifiers').select('value').where('claimed', '=', true);
    expect(await throughClaims.orderBy('value').execute()).toEqual([
      { value: 'claimed' },
      { value: 'imported' },
    ]);
  });
});
