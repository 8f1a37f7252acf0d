import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { oneOf, SLICE, slices } from '../../db/sql.ts';
import type { Db, Group } from '../../db/tables.ts';
import { groupBy } from '../../platform/group-by.ts';
import { ensureAccounts } from '../../players/create.ts';
import { touchPlayers } from '../../players/touch.ts';
import { addMemberships } from '../groups/members.ts';
import { reseatLimited } from '../groups/seats.ts';
import { type RemoteMember, shortestFirst } from './read-list.ts';

interface Held {
  id: number;
  playerId: string;
  via: string | null;
  /** The account's `idKey`s, separated by spaces. */
  keys: string | null;
}

/** What it takes to make a group's imported members match a remote list. */
export interface Plan {
  joining: RemoteMember[];
  leaving: Held[];
  rerouted: Held[];
}

export async function planImport(
  db: Db,
  groupId: string,
  wanted: ReadonlyMap<string, RemoteMember>,
): Promise<Plan> {
  const missing = new Map(wanted);
  const leaving: Held[] = [];
  const rerouted: Held[] = [];
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: Held[] = await importedAfter(db, groupId, after);
    for (const row of rows) {
      const keys = row.keys?.split(' ') ?? [];
      const [via] = keys
        .flatMap((key) => wanted.get(key) ?? [])
        .map((member) => member.via)
        .sort(shortestFirst);
      for (const key of keys) missing.delete(key);
      if (via === undefined) leaving.push(row);
      else if (via !== row.via) rerouted.push({ ...row, via });
    }
    after = rows.at(-1)?.id;
  }
  return { joining: [...missing.values()], leaving, rerouted };
}

async function importedAfter(db: Db, groupId: string, after: number): Promise<Held[]> {
  const { rows } = await sql<Held>`
    select id, player_id, via,
      (select string_agg(type || ':' || value, ' ') from identifiers where account_id = memberships.account_id) as keys
    from memberships where group_id = ${groupId} and source = 'import' and id > ${after} order by id limit ${SLICE}
  `.execute(db);
  return rows;
}

export function changesNothing({ joining, leaving, rerouted }: Plan): boolean {
  return joining.length + leaving.length + rerouted.length === 0;
}

export async function applyPlan(
  tx: Change,
  group: Group,
  { joining, leaving, rerouted }: Plan,
): Promise<{ added: number; removed: number }> {
  const { db } = tx;
  const among = (rows: Held[]): ReturnType<typeof oneOf> =>
    oneOf(
      'id',
      rows.map(({ id }) => id),
    );
  for (const slice of slices(leaving)) await db.deleteFrom('memberships').where(among(slice)).execute();
  for (const [via, rows] of groupBy(rerouted, (row) => row.via)) {
    for (const slice of slices(rows))
      await db.updateTable('memberships').set({ via }).where(among(slice)).execute();
  }
  await touchPlayers(
    tx,
    [...leaving, ...rerouted].map(({ playerId }) => playerId),
  );
  await reseatLimited(tx, [group.id]);

  const accounts = await ensureAccounts(tx, joining);
  const members = accounts.map(({ playerId, accountId }, index) => ({
    playerId,
    accountId,
    via: joining[index]?.via,
  }));
  return { added: await addMemberships(tx, group, members, { source: 'import' }), removed: leaving.length };
}
