import { type RawBuilder, sql } from 'kysely';
import type { Ban, Server } from '../db/tables.ts';
import { forbidden, type Refusal } from '../platform/errors.ts';
import { levelOfCaller } from './authority.ts';
import { type MadeBan, outranksMaker } from './ban-makers.ts';
import type { View } from './change.ts';
import { ownIds, valuesOfCaller } from './held-ids.ts';
import { atLeast } from './levels.ts';

type OwnBan = Pick<Ban, 'id' | 'number' | 'scope' | 'serverIds'>;

/** Refuses if one of the bans is on the caller, or on the maker of their key. */
export async function requireNotOwn(seen: View, bans: readonly Pick<Ban, 'id'>[]): Promise<void> {
  const own = (await bansOnCaller(seen)).find(({ id }) => bans.some((ban) => ban.id === id));
  if (own) throw ownBanRefusal(seen, own, 'change it');
}

/** Refuses a change to a server that takes it out of a ban on the caller. With no `after`, it is being removed. */
export async function requireOwnBansKept(
  seen: View,
  before: Pick<Server, 'id' | 'scopes'>,
  after?: Pick<Server, 'scopes'>,
): Promise<void> {
  const holdsOn = ({ scope, serverIds }: OwnBan, { scopes }: Pick<Server, 'scopes'>): boolean =>
    (scope === null || scopes.includes(scope)) && (serverIds?.includes(before.id) ?? true);
  const escaped = (await bansOnCaller(seen)).find(
    (ban) => holdsOn(ban, before) && !(after && holdsOn(ban, after)),
  );
  if (escaped) throw ownBanRefusal(seen, escaped, 'take this server out of it');
}

/** Whether one of these is the caller's Discord id, or a game id that they call theirs or once did. */
export async function namesCaller({ db, org, actor }: View, values: readonly string[]): Promise<boolean> {
  const { rows } = await sql`select where ${valuesOfCaller(org.id, actor.id)} && ${values}::text[]`.execute(
    db,
  );
  return rows.length > 0;
}

/** `namesCaller`, for what only the owner may decide about themselves. */
export async function isOwnId(seen: View, values: readonly string[]): Promise<boolean> {
  return (await namesCaller(seen, values)) && !(await answersToNobody(seen));
}

async function bansOnCaller(seen: View): Promise<OwnBan[]> {
  const { db, org, actor, level } = seen;
  if (atLeast(level, 'owner')) return [];
  const playerId = sql`(select id from players where org_id = ${org.id} and discord_id = ${actor.id})`;
  const { rows } = await sql<OwnBan>`
    select id, number, scope, server_ids::text[] from (
      select * from org_bans where identifier_value = ${actor.id} and identifier_type = 'discord_id'
      union all
      select ban.* from (${ownIds(playerId)}) own
      cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
      cross join lateral (select * from org_bans where id = cover.ban_id offset 0) ban
      where cover.type = own.type and not cover.removed
    ) reaching
    where org_id = ${org.id} and status = 'active' order by number
  `.execute(db);
  const bans = [...rows, ...(await bansThatKickCaller(seen, ownIds(playerId)))];
  return bans.length > 0 && (await answersToNobody(seen)) ? [] : bans;
}

/** Others' bans on the name or an address that one of these ids was seen with, unless they spare its owner. */
async function bansThatKickCaller({ db, org, actor }: View, ids: RawBuilder<unknown>): Promise<OwnBan[]> {
  const active = sql`org_bans.org_id = ${org.id} and status = 'active'`;
  // Without `case`, the planner may cast a value that is not an address.
  const { rows } = await sql<OwnBan & MadeBan & { ownerId: string | null }>`
    select ban.id, number, scope, server_ids::text[], ban.import_id, created_by_id, players.discord_id as owner_id
    from (
      select distinct account_id from (${ids}) own join identifiers using (type, value) where org_id = ${org.id}
    ) theirs
    join accounts on accounts.id = account_id and accounts.last_seen_at is not null
    join players on players.id = accounts.player_id
    cross join lateral (
      select * from org_bans
      where ${active} and identifier_type = 'name' and name_key(identifier_value) = accounts.name_key
      union all
      select org_bans.* from addresses join org_bans on ${active} and identifier_type = 'ip'
        and case when identifier_type = 'ip' then identifier_value::inet >>= address::inet end
      where addresses.account_id = accounts.id
    ) ban
    where created_by_id is distinct from ${actor.id} order by number
  `.execute(db);
  const kicking: OwnBan[] = [];
  for (const ban of rows)
    if (!ban.ownerId || !(await outranksMaker(db, org, ban.ownerId, ban))) kicking.push(ban);
  return kicking;
}

/** The owner has nobody above to ask, whether they call in person or by a key. */
async function answersToNobody(seen: View): Promise<boolean> {
  return atLeast(await levelOfCaller(seen), 'owner');
}

function ownBanRefusal({ actor }: View, { number }: OwnBan, deed: string): Refusal {
  return forbidden(
    actor.source === 'rest'
      ? `Ban #${number} is on the maker of this key, so the key cannot ${deed}. Ask other staff.`
      : `Ban #${number} is on you, or on an id that you linked, so you cannot ${deed}. Ask other staff, or use /appeal.`,
  );
}
