import { sql } from 'kysely';
import type { Db } from '../db/tables.ts';
import type { NameOf } from '../platform/mentions.ts';

/** The usernames that the org has on record for these Discord ids. Nulls are skipped. */
export async function usernamesOf(
  db: Db,
  orgId: string,
  discordIds: readonly (string | null | undefined)[],
): Promise<Map<string, string>> {
  const asked = [...new Set(discordIds)].filter(Boolean);
  if (asked.length === 0) return new Map();
  const { rows } = await sql<{ id: string; username: string | null }>`
    select asked as id, coalesce(
      (select username from players where org_id = ${orgId} and discord_id = asked),
      (select username from usernames where org_id = ${orgId} and discord_id = asked)) as username
    from unnest(${asked}::text[]) as asked
  `.execute(db);
  return new Map(rows.flatMap(({ id, username }) => (username ? [[id, username]] : [])));
}

/** Names the members that the org has on record, for where Discord cannot be asked. */
export function recordedNames(db: Db, orgId: string): NameOf {
  return async (kind, id) => (kind === 'user' ? (await usernamesOf(db, orgId, [id])).get(id) : undefined);
}
