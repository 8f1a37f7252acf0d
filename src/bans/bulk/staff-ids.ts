import { sql } from 'kysely';
import { type Authority, authoritiesOf } from '../../access/authority.ts';
import type { View } from '../../access/change.ts';
import { provedIds } from '../../access/held-ids.ts';
import { atLeast, type Level } from '../../access/levels.ts';
import { readState } from '../../db/state.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';

export interface StaffMember extends Authority {
  discordId: string;
  /** Their Discord id, and the game ids that they have proved. A mere claim shields no id. */
  ids: Identifier[];
}

/** Everyone whose rank is `least` or above. */
export async function staffFrom({ db, org }: Pick<View, 'db' | 'org'>, least: Level): Promise<StaffMember[]> {
  const staff = await db.selectFrom('staff').selectAll().where('orgId', '=', org.id).execute();
  const subjects = (kind: string): string[] =>
    staff.filter((row) => row.kind === kind && atLeast(row.level, least)).map(({ subjectId }) => subjectId);
  const holders = await db
    .selectFrom('players')
    .select('discordId')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`role_ids && ${[...subjects('role'), ...org.adminRoleIds]}::text[]`)
    .execute();
  const candidates = [
    ...new Set([
      ...((await readState(db, 'admins')) ?? []),
      org.ownerId,
      org.guildOwnerId,
      ...subjects('user'),
      ...holders.flatMap(({ discordId }) => discordId ?? []),
    ]),
  ];
  const authority = await authoritiesOf(db, org, candidates);
  const members = new Map<string, StaffMember>();
  for (const discordId of candidates.filter((id) => atLeast(authority(id).rank, least))) {
    const ids: Identifier[] = [{ type: 'discord_id', value: discordId }];
    members.set(discordId, { discordId, ids, ...authority(discordId) });
  }
  const { rows } = await sql<Identifier & { discordId: string }>`
    select discord_id, proved.* from players cross join lateral (${provedIds(sql`players.id`)}) proved
    where org_id = ${org.id} and discord_id = any(${[...members.keys()]})
  `.execute(db);
  for (const { discordId, ...id } of rows) members.get(discordId)?.ids.push(id);
  return [...members.values()];
}

/** The `idKey`s of the staff at this rank or above, to check many bans at once. */
export async function staffIds(seen: View, least: Level): Promise<Set<string>> {
  return new Set((await staffFrom(seen, least)).flatMap(({ ids }) => ids.map(idKey)));
}
