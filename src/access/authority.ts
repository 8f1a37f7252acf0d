import { sql } from 'kysely';
import { eachOf } from '../db/sql.ts';
import type { Db, Org } from '../db/tables.ts';
import { forbidden, type Refusal } from '../platform/errors.ts';
import type { Actor } from './actor.ts';
import { suspendingIds } from './held-ids.ts';
import { atLeast, highest, type Level, lower, requireLevel } from './levels.ts';

/** What a person may do right now. Callers, keys and group rights all go by this. */
export interface Authority {
  /** The level that they were given. It shields them from lower staff even while it is suspended. */
  rank: Level;
  /** The level that they can use: `member` while they are suspended. */
  level: Level;
  /** The numbers of the bans that suspend them: by staff, everywhere, and not shadow. The owner has none. */
  suspendedBy: number[];
}

/** What Discord said of a caller just now, which is newer than what we have stored. */
interface Seen {
  roleIds: readonly string[];
  administrator: boolean;
  instanceAdmin: boolean;
}

interface Facts {
  discordId: string;
  roleIds: string[] | null;
  instanceAdmin: boolean | null;
  levels: Level[];
  bans: number[];
}

const unsuspended = (rank: Level): Authority => ({ rank, level: rank, suspendedBy: [] });

/** For any number of people, by the roles that we last saw them hold. Gives a look-up by Discord id. */
export async function authoritiesOf(
  db: Db,
  org: Org,
  discordIds: readonly string[],
): Promise<(discordId: string) => Authority> {
  const facts = await readFacts(db, org, [...new Set(discordIds)]);
  const found = new Map(facts.map((each) => [each.discordId, judge(org, each)]));
  return (discordId) => found.get(discordId) ?? unsuspended('member');
}

export async function authorityOf(db: Db, org: Org, discordId: string): Promise<Authority> {
  return (await authoritiesOf(db, org, [discordId]))(discordId);
}

/** Of the person behind a call. For a key that is its maker. */
async function authorityOfCaller(db: Db, org: Org, actor: Actor): Promise<Authority> {
  if (actor.source === 'system') return unsuspended('admin');
  if (!('roleIds' in actor)) return authorityOf(db, org, actor.id);
  if (actor.instanceAdmin) return unsuspended('admin');
  if (actor.id === org.ownerId) return unsuspended('owner');
  const [facts] = await readFacts(db, org, [actor.id], actor.roleIds);
  return facts ? judge(org, facts, actor) : unsuspended('member');
}

/** The level of the person behind a call, which for a key may be above the key's own. */
export async function levelOfCaller(seen: { db: Db; org: Org; actor: Actor; level: Level }): Promise<Level> {
  const { db, org, actor, level } = seen;
  return actor.source === 'rest' ? (await authorityOf(db, org, actor.id)).level : level;
}

/** Gives the level that the call runs at, or refuses it. It costs one query at most. */
export async function authorise(db: Db, org: Org, actor: Actor, needed: Level): Promise<Level> {
  const { rank, level, suspendedBy } = await authorityOfCaller(db, org, actor);
  if (actor.source !== 'rest') {
    if (!atLeast(level, needed) && atLeast(rank, needed)) throw suspended(suspendedBy);
    requireLevel(level, needed);
    return level;
  }
  if (level === 'member') throw keyWithoutPower(rank === 'member' ? 'no longer staff' : 'banned');
  const keyLevel = lower(actor.key.level, level);
  requireLevel(keyLevel, needed);
  return keyLevel;
}

export function suspended([number]: readonly number[]): Refusal {
  return forbidden(
    `Ban #${number} is on you, so your staff level, keys and group rights are suspended until it ends. /me shows it, and /appeal asks staff to lift it.`,
  );
}

export function keyWithoutPower(maker: 'no longer staff' | 'banned'): Refusal {
  return forbidden(
    `The member who made this key is ${maker}, so it can do nothing. Ask a manager for a new one.`,
  );
}

function judge(org: Org, facts: Facts, seen?: Seen): Authority {
  const { discordId, roleIds, levels, bans } = facts;
  if (seen?.instanceAdmin ?? facts.instanceAdmin) return unsuspended('admin');
  if (discordId === org.ownerId) return unsuspended('owner');
  const administrator =
    seen?.administrator ??
    (discordId === org.guildOwnerId || roleIds?.some((id) => org.adminRoleIds.includes(id)));
  const rank = administrator ? 'manager' : highest(levels);
  return { rank, level: bans.length > 0 ? 'member' : rank, suspendedBy: bans };
}

async function readFacts(
  db: Db,
  org: Org,
  discordIds: readonly string[],
  roleIds?: readonly string[],
): Promise<Facts[]> {
  const suspends = sql`org_id = ${org.id} and status = 'active' and not shadow
    and scope is null and server_ids is null and feed_id is null`;
  // Another member's account ban can cover an id that they merely claimed, and must not suspend its true owner.
  // `offset 0` has each subquery run as an index lookup, whatever the planner knows of the tables.
  const { rows } = await sql<Facts>`
    select asked as discord_id, player.role_ids,
      (select jsonb_exists(value, asked) from instance_state where key = 'admins') as instance_admin,
      array(
        select level from staff where org_id = ${org.id}
          and (subject_id = asked or subject_id = any(${roleIds ? sql`${roleIds}::text[]` : sql`player.role_ids`}))
      ) as levels,
      array(
        select number from (select * from org_bans where identifier_value = asked offset 0) ban
        where identifier_type = 'discord_id' and ${suspends}
        union
        select number from (${suspendingIds(sql`player.id`)}) own
        cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
        cross join lateral (select * from org_bans where id = cover.ban_id offset 0) ban
        where cover.type = own.type and not cover.removed and identifier_type <> 'discord_id' and ${suspends}
        order by 1
      ) as bans
    from ${eachOf(discordIds)}
    left join lateral (select * from players where org_id = ${org.id} and discord_id = asked limit 1) player on true
  `.execute(db);
  return rows;
}
