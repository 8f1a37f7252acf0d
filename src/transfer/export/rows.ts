import { type RawBuilder, sql } from 'kysely';
import type { View } from '../../access/change.ts';
import { oneOf, SLICE } from '../../db/sql.ts';
import type { Ban, Db } from '../../db/tables.ts';
import type {
  ExportedAuditRow,
  ExportedBan,
  ExportedGroup,
  ExportedMember,
} from '../../formats/json-export.ts';
import { gameIdOfKey, idKey } from '../../identifiers/key.ts';
import { auditShownTo } from '../../orgs/audit/list.ts';
import { serversOf } from '../../servers/queries.ts';
import { groupsOf, roleLinksOf } from '../../whitelist/groups/queries.ts';
import { accountsOfMembership } from '../../whitelist/groups/standings.ts';
import { UNDONE } from '../import/summary.ts';

/** A stretch of an export, by ban number, membership id or audit id. Both ends are in it. */
export interface Span {
  first: number;
  last: number;
}

type Source = Pick<View, 'db' | 'org' | 'now'>;

export const EVERYTHING: Span = { first: 0, last: 2 ** 53 - 1 };

/** Runs a query that gives a `key` again and again, each time from where the last stopped. */
async function* keyed<Row>(
  db: Db,
  span: Span,
  query: (rest: Span) => RawBuilder<Row & { key: number }>,
): AsyncIterable<Row & { key: number }> {
  for (let rest = span, more = true; more; ) {
    const { rows } = await query(rest).execute(db);
    yield* rows;
    more = rows.length === SLICE;
    rest = { ...span, first: (rows.at(-1)?.key ?? 0) + 1 };
  }
}

const within = (column: string, { first, last }: Span): RawBuilder<unknown> =>
  sql`${sql.ref(column)} between ${first}::bigint and ${last}::bigint order by ${sql.ref(column)} limit ${SLICE}`;

const idsOf = (keys: string | null): ExportedBan['covers'] =>
  keys?.split(' ').sort().reverse().map(gameIdOfKey) ?? [];

/** The org's own bans: not a feed's, nor those of an import that was undone. */
export async function* banRows({ db, org, now }: Source, span: Span): AsyncIterable<ExportedBan> {
  const servers = await serversOf(db, org.id);
  const bans = keyed<
    Omit<ExportedBan, 'covers'> & Pick<Ban, 'serverIds'> & Record<'covered' | 'off' | 'claims', string | null>
  >(
    db,
    span,
    (rest) => sql`
      select number as key, identifier_type, identifier_value, reason, note, evidence, scope, server_ids, shadow,
        guild_ban is not null as discord,
        banned_at, expires_at, created_by_id, status, lifted_at, lifted_by_id, lift_reason, mistake,
        status = 'lifted' and (replaced or ban.id in (select ban_id from appeals where status = 'approved')) as uncounted,
        ids.*
      from (
        select * from org_bans where org_id = ${org.id} and feed_id is null
          and not (replaced and lift_reason is not distinct from ${UNDONE}) and ${within('number', rest)}
      ) ban
      cross join lateral (
        select string_agg(type || ':' || value, ' ') filter (where not removed) as covered,
          string_agg(type || ':' || value, ' ') filter (where removed) as off,
          string_agg(type || ':' || value, ' ') filter (where claimed) as claims
        from ban_identifiers where ban_id = ban.id and (type, value) <> (identifier_type, identifier_value)
      ) ids
      order by number`,
  );
  for await (const { covered, off, claims, serverIds, ...ban } of bans) {
    const marked = (keys: string | null): ExportedBan['covers'] =>
      idsOf(keys).map((id) => (claims?.split(' ').includes(idKey(id)) ? { ...id, claimed: true } : id));
    const ranOut = ban.status === 'active' && ban.expiresAt !== null && ban.expiresAt <= now;
    const status = ranOut ? 'expired' : ban.status;
    // Servers' ids mean nothing elsewhere, so a ban on chosen servers becomes one for each server's name.
    const chosen = serverIds && servers.filter(({ id }) => serverIds.includes(id));
    for (const scope of chosen?.map(({ name }) => name.toUpperCase()) ?? [ban.scope]) {
      yield {
        ...ban,
        scope,
        status,
        discord: ban.discord && status === 'active',
        covers: marked(covered),
        ...(off && { takenOff: marked(off) }),
      };
    }
  }
}

/** Every group, with those of its members that are in the span. A remote list's address is a secret, and stays. */
export async function* groupRows({ db, org }: Source, span: Span): AsyncIterable<ExportedGroup> {
  const groups = await groupsOf(db, org.id);
  const inOrg = oneOf(
    'groupId',
    groups.map(({ id }) => id),
  );
  const links = await roleLinksOf(db, org.id);
  const tags = await db
    .selectFrom('groupTags')
    .innerJoin('tags', 'tags.id', 'tagId')
    .select(['groupId', 'name'])
    .where(inOrg)
    .execute();
  const moderators = await db
    .selectFrom('groupModerators')
    .selectAll()
    .where(inOrg)
    .orderBy('discordId')
    .execute();
  for (const { id, name, active, note, scope, permissions, slots, ownerId } of groups) {
    const own = ({ groupId }: { groupId: string }): boolean => groupId === id;
    yield {
      name,
      active,
      note,
      scope,
      permissions,
      slots,
      tags: tags
        .filter(own)
        .map((tag) => tag.name)
        .sort(),
      ownerId,
      roleIds: links
        .filter(own)
        .map(({ roleId }) => roleId)
        .sort(),
      moderators: moderators.filter(own).map((each) => ({
        discordId: each.discordId,
        members: each.canMembers,
        moderators: each.canModerators,
        import: each.canImport,
      })),
      importUrl: null,
      importGroup: null,
      members: await membersOf(db, id, span),
    };
  }
}

/** A membership that was given to a game id names no Discord member, whoever has claimed that id. */
async function membersOf(db: Db, groupId: string, span: Span): Promise<ExportedMember[]> {
  const rows = keyed<
    Pick<ExportedMember, 'source' | 'expiresAt'> & Record<'discordId' | 'name' | 'ids', string | null>
  >(
    db,
    span,
    (rest) => sql`
      select m.id as key, m.source, m.expires_at, p.discord_id, coalesce(p.username, held.name) as name, held.ids
      from (select * from memberships where group_id = ${groupId} and ${within('id', rest)}) m
      left join lateral (select * from players where id = m.player_id and m.account_id is null limit 1) p on true
      cross join lateral (
        select max(a.name) as name, string_agg(i.type || ':' || i.value, ' ') as ids
        from (${accountsOfMembership('m')}) a join identifiers i on i.account_id = a.id
      ) held
      order by m.id`,
  );
  const members: ExportedMember[] = [];
  for await (const { discordId, name, ids, source, expiresAt } of rows) {
    members.push({
      discordId: discordId ?? undefined,
      name: name ?? undefined,
      ids: idsOf(ids),
      source,
      expiresAt,
    });
  }
  return members;
}

export function auditRows({ db, org, actor }: View, span: Span): AsyncIterable<ExportedAuditRow> {
  return keyed<ExportedAuditRow>(
    db,
    span,
    (rest) => sql`
      select id as key, created_at as at, actor_id, action, resource_type, resource_id, source, address, details
      from audit where org_id = ${org.id} and ${auditShownTo(actor)} and ${within('id', rest)}`,
  );
}
