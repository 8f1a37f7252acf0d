import { sql } from 'kysely';
import { insertMany, oneOf } from '../../db/sql.ts';
import type { Db, Org, Row } from '../../db/tables.ts';
import { wantedHolders } from './wanted.ts';

export type Holder = Omit<Row<'autoRoleHolders'>, 'orgId'>;
export type Holding = Pick<Holder, 'discordId' | 'roleId'>;

/** A member's roles as Discord gave them. Undefined for someone who is not in the guild. */
export type SeenRoles = readonly string[] | undefined;

/** One member and one role: what is stored, if anything, and whether they should hold it. */
export interface Standing extends Holding {
  stored: 'held' | 'absent' | undefined;
  wanted: boolean;
}

/** For each of these members, every auto role that is set, and any former one that they still hold. */
export async function standingsOf(db: Db, org: Org, discordIds: readonly string[]): Promise<Standing[]> {
  const wanted = await wantedHolders(db, org, discordIds);
  const standings = new Map<string, Standing>();
  for (const [roleId, due] of wanted) {
    for (const discordId of discordIds)
      standings.set(`${discordId} ${roleId}`, {
        discordId,
        roleId,
        stored: undefined,
        wanted: due.has(discordId),
      });
  }
  const rows = await db
    .selectFrom('autoRoleHolders')
    .select(['discordId', 'roleId', 'absent'])
    .where('orgId', '=', org.id)
    .where(oneOf('discordId', discordIds))
    .execute();
  for (const { discordId, roleId, absent } of rows) {
    const stored = absent ? 'absent' : 'held';
    const due = wanted.get(roleId)?.has(discordId) ?? false;
    standings.set(`${discordId} ${roleId}`, { discordId, roleId, stored, wanted: due });
  }
  return [...standings.values()];
}

/** Stores what Discord says of these members, and writes nothing when that is known already. */
export async function recordHolders(
  db: Db,
  org: Org,
  members: readonly (readonly [discordId: string, roles: SeenRoles])[],
): Promise<void> {
  const seen = new Map(members);
  const changed = (await standingsOf(db, org, [...seen.keys()])).flatMap((standing) => {
    const held = seen.get(standing.discordId)?.includes(standing.roleId);
    const found = held ? 'held' : held === undefined && standing.wanted ? 'absent' : undefined;
    return found === standing.stored ? [] : [{ ...standing, found }];
  });
  if (changed.length === 0) return;
  await db.transaction().execute(async (tx) => {
    await dropHolders(tx, org.id, changed);
    await addHolders(
      tx,
      org.id,
      changed.filter(({ found }) => found).map((each) => ({ ...each, absent: each.found === 'absent' })),
    );
  });
}

export function addHolders(db: Db, orgId: string, holders: readonly Holder[]): Promise<void> {
  const rows = holders.map(({ discordId, roleId, absent }) => ({ orgId, discordId, roleId, absent }));
  return insertMany(db, 'autoRoleHolders', rows, { skipConflicts: true });
}

export async function dropHolders(db: Db, orgId: string, holdings: readonly Holding[]): Promise<void> {
  await sql`
    delete from auto_role_holders where org_id = ${orgId} and (discord_id, role_id) in (
      select * from unnest(
        ${holdings.map(({ discordId }) => discordId)}::text[], ${holdings.map(({ roleId }) => roleId)}::text[]))
  `.execute(db);
}
