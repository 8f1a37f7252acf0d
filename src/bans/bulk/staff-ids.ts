import { sql } from 'kysely';
import type { View } from '../../access/change.ts';
import { atLeast, type Level } from '../../access/levels.ts';
import { readState } from '../../db/state.ts';
import { idKey } from '../../identifiers/key.ts';
import { idsOfMembers } from '../../players/queries.ts';

/** The `idKey` of every Discord and game id of the staff at this level or above, to check many bans at once. */
export async function staffIds({ db, org }: View, least: Level): Promise<Set<string>> {
  const staff = await db.selectFrom('staff').selectAll().where('orgId', '=', org.id).execute();
  const named = staff.filter(({ level }) => atLeast(level, least));
  const subjects = (kind: string): string[] =>
    named.filter((row) => row.kind === kind).map(({ subjectId }) => subjectId);
  const managers = atLeast('manager', least);
  const roleIds = [...subjects('role'), ...(managers ? org.adminRoleIds : [])];
  const holders = await db
    .selectFrom('players')
    .select('discordId')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`role_ids && ${roleIds}::text[]`)
    .execute();
  const discordIds = [
    ...((await readState(db, 'admins')) ?? []),
    ...(atLeast('owner', least) ? [org.ownerId] : []),
    ...(managers ? [org.guildOwnerId] : []),
    ...subjects('user'),
    ...holders.flatMap(({ discordId }) => discordId ?? []),
  ];
  return new Set([
    ...discordIds.map((value) => idKey({ type: 'discord_id', value })),
    ...(await idsOfMembers(db, org.id, discordIds)).map(idKey),
  ]);
}
