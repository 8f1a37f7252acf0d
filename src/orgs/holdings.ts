import { sql } from 'kysely';
import type { Change, View } from '../access/change.ts';
import { oneOf } from '../db/sql.ts';
import type { Db } from '../db/tables.ts';
import { listOf } from '../platform/text.ts';
import { touchPlayers } from '../players/touch.ts';
import type { ApiKey } from './keys/authenticate.ts';
import { lapseKey, liveKeys } from './keys/manage.ts';

const KINDS = {
  owner: 'ownership of',
  moderator: 'moderator rights in',
  member: 'in-game admin rights, given by hand, in',
  named: 'the rights of the moderators that they named in',
  handed: 'the rights of the owner that they chose for',
  list: 'the remote list that they chose for',
  roleLink: 'the role links that they made to',
  feed: 'updates of the feed',
} as const;
type Kind = keyof typeof KINDS;

/** What people hold besides a level: their keys, and by kind the groups and feeds that they have a say in. */
export interface Holdings {
  keys: ApiKey[];
  others: { kind: Kind; id: string; name: string; discordId: string }[];
}

/** A reserved slot is no power, and the supporters who rely on one must keep it whoever set it up. */
const GIVES_POWERS = sql`not permissions <@ array['reserve']`;

/**
 * The running memberships that were given by hand, each with the member whose it is: their own, or that of an account
 * that they proved. That of an account that they only claim is theirs if they gave it themselves.
 */
const GIVEN_BY_HAND = sql`(
  select place.id as membership_id, group_id, discord_id from memberships place
  left join accounts on accounts.id = place.account_id
  join players on players.id = coalesce(claimant_id, place.player_id)
  where source = 'manual' and state <> 'expired' and (claimant_id is null or exists (
    select from audit join identifiers on identifiers.account_id = accounts.id and value = any(subjects)
    where resource_id = group_id::text and actor_id = discord_id and action in ('member_added', 'member_updated')
  ))
) given`;

async function othersOf(db: Db, orgId: string): Promise<Holdings['others']> {
  const { rows } = await sql<Holdings['others'][number]>`
    with own as (select * from groups where org_id = ${orgId})
    select distinct * from (
      select 'owner' as kind, id, name, owner_id as discord_id from own
      union all select 'handed', id, name, owner_given_by from own where owner_id <> owner_given_by and ${GIVES_POWERS}
      union all select 'list', id, name, import_given_by from own where import_url is not null
      union all select 'moderator', id, name, discord_id from own join group_moderators on group_id = id
      union all select 'member', id, name, discord_id from own join ${GIVEN_BY_HAND} on group_id = id where ${GIVES_POWERS}
      union all select 'named', id, name, given_by from own join group_moderators on group_id = id
      union all select 'roleLink', id, name, given_by from own join group_roles on group_id = id where ${GIVES_POWERS}
      union all select 'feed', id, name, given_by from feeds where org_id = ${orgId} and mode = 'enforce'
    ) held where discord_id is not null order by name
  `.execute(db);
  return rows;
}

export async function holdingsOf(seen: View, discordIds: readonly string[]): Promise<Holdings> {
  const theirs = new Set(discordIds);
  return {
    keys: (await liveKeys(seen)).filter(({ createdById }) => theirs.has(createdById)),
    others: (await othersOf(seen.db, seen.org.id)).filter(({ discordId }) => theirs.has(discordId)),
  };
}

/** Everyone who can act by name, and not only through a role: these must still be in the guild. */
export async function namedPeople(seen: View): Promise<string[]> {
  const { db, org } = seen;
  const staff = await db
    .selectFrom('staff')
    .select('subjectId')
    .where((eb) => eb.and({ orgId: org.id, kind: 'user' }))
    .execute();
  const runners = (await othersOf(db, org.id)).filter(({ kind }) => kind === 'owner' || kind === 'moderator');
  return [
    ...new Set([
      org.ownerId,
      ...staff.map(({ subjectId }) => subjectId),
      ...(await liveKeys(seen)).map(({ createdById }) => createdById),
      ...runners.map(({ discordId }) => discordId),
    ]),
  ];
}

/** One plain line for each kind. */
export function describeHoldings({ keys, others }: Holdings): string[] {
  const line = (what: string, held: { name: string }[]): string[] =>
    held.length > 0 ? [`• ${what} ${listOf([...new Set(held.map(({ name }) => `"${name}"`))], 10)}`] : [];
  return [
    ...line(keys.length === 1 ? 'the API key' : 'the API keys', keys),
    ...Object.entries(KINDS).flatMap(([kind, what]) =>
      line(
        what,
        others.filter((each) => each.kind === kind),
      ),
    ),
  ];
}

/** Takes these holdings, and the unconfirmed imports and dashboard sessions of those people. */
export async function takeHoldings(
  tx: Change,
  discordIds: string[],
  { keys, others }: Holdings,
): Promise<void> {
  const { db, org, now } = tx;
  const idsOf = (...kinds: Kind[]): string[] =>
    others.filter(({ kind }) => kinds.includes(kind)).map(({ id }) => id);
  for (const key of keys) await lapseKey(tx, key);
  await sql`
    with disowned as (
      update groups set owner_id = null, owner_given_by = null where id = any(${idsOf('owner', 'handed')}::uuid[])
    ), unnamed as (
      delete from group_moderators where group_id = any(${idsOf('moderator', 'named')}::uuid[])
        and (discord_id = any(${discordIds}) or given_by = any(${discordIds}))
    ), unlinked as (
      delete from group_roles where group_id = any(${idsOf('roleLink')}::uuid[]) and given_by = any(${discordIds})
    ), signed_out as (
      delete from web_sessions where org_id = ${org.id} and discord_id = any(${discordIds})
    )
    delete from imports where org_id = ${org.id} and status = 'preview' and created_by_id = any(${discordIds})
  `.execute(db);
  await endMemberships(tx, discordIds, idsOf('member'));
  // A refresh finds that the list's or feed's chooser has lost the right, and says so in the log channel.
  await db
    .updateTable('groups')
    .set({ importNextAt: now })
    .where(oneOf('id', idsOf('list')))
    .execute();
  await db
    .updateTable('feeds')
    .set({ nextFetchAt: now })
    .where(oneOf('id', idsOf('feed')))
    .execute();
  if (idsOf('roleLink').length > 0) tx.signal('roles');
  for (const { kind, id, name, discordId } of others.filter((each) => each.kind !== 'feed')) {
    await tx.audit({
      action: 'group_rights_taken',
      resourceType: 'group',
      resourceId: id,
      subjects: [discordId],
      details: { group: name, discordId, held: kind },
    });
  }
}

/** They run out at once, and the expiry sweep then gives their slots to those who wait. */
async function endMemberships(tx: Change, discordIds: string[], groupIds: string[]): Promise<void> {
  const { rows } = await sql<{ playerId: string }>`
    update memberships set expires_at = ${tx.now}, warned = true
    where id in (
      select membership_id from ${GIVEN_BY_HAND} where group_id = any(${groupIds}::uuid[]) and discord_id = any(${discordIds})
    )
    returning player_id
  `.execute(tx.db);
  await touchPlayers(
    tx,
    rows.map(({ playerId }) => playerId),
  );
}

/** Takes a member's id off what they gave. `nobody` stands in for it, so that none of it comes back to life. */
export async function anonymiseGifts({ db, org }: Change, discordId: string, nobody: string): Promise<void> {
  const ofOrg = sql`org_id = ${org.id}`;
  const ofItsGroups = sql`group_id in (select id from groups where ${ofOrg})`;
  const places = [
    ['groups', 'owner_given_by', ofOrg],
    ['groups', 'import_given_by', ofOrg],
    ['feeds', 'given_by', ofOrg],
    ['group_moderators', 'given_by', ofItsGroups],
    ['group_roles', 'given_by', ofItsGroups],
  ] as const;
  for (const [table, column, here] of places) {
    await sql`
      update ${sql.table(table)} set ${sql.ref(column)} = ${nobody} where ${here} and ${sql.ref(column)} = ${discordId}
    `.execute(db);
  }
}
