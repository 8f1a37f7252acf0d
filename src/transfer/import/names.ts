/**
 * Gives the players whom an import banned a record with the name that its file gave, so that the name is shown
 * and can be searched. Doing so for 100,000 bans would double the import's time, so past the first slice it
 * follows in the background, from the names in the bans' notes.
 */

import { setTimeout as delay } from 'node:timers/promises';
import { sql } from 'kysely';
import type { GameId, NamedId, SeenNames } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import { nameInNote } from '../../bans/bulk/new-ban.ts';
import { bansCovering, identifierOf } from '../../bans/queries.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban, Db } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { isGameId, MAX_NAME_LENGTH } from '../../identifiers/parse.ts';
import { SECOND } from '../../platform/clock.ts';
import { oneLine, shorten } from '../../platform/text.ts';
import { ensureAccounts } from '../../players/create.ts';

/** Commands and the servers' workers wait for each slice in the background, so those are short. */
const BANS_AT_ONCE = { inTheImport: 1_000, inTheBackground: 200 };
/** The import's bans are on their way to the games meanwhile, and matter more than its names. */
const REST_PER_WORK = 3;

/** A name that a server has seen is more recent than a file's, and stays. */
export async function nameAccounts(
  { db }: Change,
  named: readonly { accountId: string; name: string }[],
): Promise<void> {
  if (named.length === 0) return;
  await sql`
    update accounts set name = given.name
    from unnest(${named.map(({ accountId }) => accountId)}::uuid[], ${named.map(({ name }) => name)}::text[]) as given (id, name)
    where accounts.id = any(${named.map(({ accountId }) => accountId)}::uuid[]) and accounts.id = given.id and accounts.name is null
  `.execute(db);
}

function playerNamedIn(ban: Pick<Ban, 'identifierType' | 'identifierValue' | 'note'>): NamedId[] {
  const id = identifierOf(ban);
  const name = shorten(oneLine(nameInNote(ban.note) ?? ''), MAX_NAME_LENGTH);
  return name && isGameId(id) ? [{ id, name }] : [];
}

/** Names the players of the import's next bans, from the number `from` on. True if there may be more. */
export async function nameBannedPlayers(
  tx: Change,
  importId: string,
  from: number,
  count = BANS_AT_ONCE.inTheImport,
): Promise<boolean> {
  const { db, org } = tx;
  const bans = await db
    .selectFrom('orgBans')
    .select(['identifierType', 'identifierValue', 'note'])
    .where((eb) => eb.and({ orgId: org.id, importId }))
    .where('number', '>=', from)
    .where('number', '<', from + count)
    .orderBy('number')
    .execute();
  const players = bans.flatMap(playerNamedIn).map(({ id, name }) => ({ ...id, name }));
  const accounts = await ensureAccounts(tx, players);
  await nameAccounts(
    tx,
    accounts.flatMap(({ accountId, name }, index) =>
      name ? [] : { accountId, name: players[index]?.name ?? '' },
    ),
  );
  // An import's bans are numbered without gaps.
  const namesFrom = bans.length === count ? from + count : null;
  await db.updateTable('imports').set({ namesFrom }).where('id', '=', importId).execute();
  return namesFrom !== null;
}

export async function nameRemainingPlayers(app: App, stopping?: AbortSignal): Promise<void> {
  const waiting = app.db.selectFrom('imports').select(['id', 'orgId']).where('namesFrom', 'is not', null);
  for (const { id, orgId } of await waiting.where('status', '=', 'done').execute()) {
    for (;;) {
      await app.lull();
      const startedAt = performance.now();
      if (!(await change(app, system(orgId), 'manager', (tx) => nameNextSlice(tx, id)))) break;
      const restMs = Math.min((performance.now() - startedAt) * REST_PER_WORK, SECOND);
      await delay(restMs, undefined, { signal: stopping });
    }
  }
}

async function nameNextSlice(tx: Change, importId: string): Promise<boolean> {
  const { status, namesFrom } = await tx.db
    .selectFrom('imports')
    .select(['status', 'namesFrom'])
    .where('id', '=', importId)
    .executeTakeFirstOrThrow();
  if (status !== 'done' || namesFrom === null) return false;
  return nameBannedPlayers(tx, importId, namesFrom, BANS_AT_ONCE.inTheBackground);
}

/** Adds the names that imports have yet to record, since a game server may be sent their bans first. */
export function withImportedNames(seen: SeenNames, db: Db, orgId: string): SeenNames {
  return {
    ...seen,
    async namesOf(ids) {
      const named = await seen.namesOf(ids);
      const known = new Set(named.map(({ id }) => idKey(id)));
      const unnamed = ids.filter((id) => !known.has(idKey(id)));
      return unnamed.length > 0 ? [...named, ...(await unrecordedNames(db, orgId, unnamed))] : named;
    },
  };
}

async function unrecordedNames(db: Db, orgId: string, ids: GameId[]): Promise<NamedId[]> {
  const naming = db
    .selectFrom('imports')
    .where((eb) => eb.and({ orgId, status: 'done' }))
    .where('namesFrom', 'is not', null);
  const imports = await naming.select('id').execute();
  if (imports.length === 0) return [];
  const bans = await bansCovering(db, orgId, ids)
    .select(['identifierType', 'identifierValue', 'note'])
    .whereRef('identifierValue', '=', 'value')
    .where(
      oneOf(
        'importId',
        imports.map(({ id }) => id),
      ),
    )
    .execute();
  return bans.flatMap(playerNamedIn);
}
