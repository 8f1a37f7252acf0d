/**
 * Gives the players whom an import banned a record with the name that its file gave, so that the name is shown
 * and can be searched. Doing so for 100,000 bans would double the import's time, so past the first slice it
 * follows in the background, from the names in the bans' notes.
 */

import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import { nameInNote } from '../../bans/bulk/new-ban.ts';
import { identifierOf } from '../../bans/queries.ts';
import type { App } from '../../db/app.ts';
import { isGameId, MAX_NAME_LENGTH } from '../../identifiers/parse.ts';
import { createPace } from '../../platform/pace.ts';
import { oneLine, shorten } from '../../platform/text.ts';
import { ensureAccounts } from '../../players/create.ts';

const BANS_AT_ONCE = 1_000;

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

/** Names the players of the import's next bans, from the number `from` on. True if there may be more. */
export async function nameBannedPlayers(tx: Change, importId: string, from: number): Promise<boolean> {
  const { db, org } = tx;
  const bans = await db
    .selectFrom('orgBans')
    .select(['identifierType', 'identifierValue', 'note'])
    .where((eb) => eb.and({ orgId: org.id, importId }))
    .where('number', '>=', from)
    .where('number', '<', from + BANS_AT_ONCE)
    .orderBy('number')
    .execute();
  const players = bans.flatMap((ban) => {
    const id = identifierOf(ban);
    const name = shorten(oneLine(nameInNote(ban.note) ?? ''), MAX_NAME_LENGTH);
    return name && isGameId(id) ? { ...id, name } : [];
  });
  const accounts = await ensureAccounts(tx, players);
  await nameAccounts(
    tx,
    accounts.flatMap(({ accountId, name }, index) =>
      name ? [] : { accountId, name: players[index]?.name ?? '' },
    ),
  );
  // An import's bans are numbered without gaps.
  const namesFrom = bans.length === BANS_AT_ONCE ? from + BANS_AT_ONCE : null;
  await db.updateTable('imports').set({ namesFrom }).where('id', '=', importId).execute();
  return namesFrom !== null;
}

export async function nameRemainingPlayers(app: App): Promise<void> {
  const pace = createPace();
  const waiting = app.db.selectFrom('imports').select(['id', 'orgId']).where('namesFrom', 'is not', null);
  for (const { id, orgId } of await waiting.where('status', '=', 'done').execute()) {
    for (let more = true; more; await pace()) {
      more = await change(app, system(orgId), 'manager', async (tx) => {
        const { status, namesFrom } = await tx.db
          .selectFrom('imports')
          .select(['status', 'namesFrom'])
          .where('id', '=', id)
          .executeTakeFirstOrThrow();
        return status === 'done' && namesFrom !== null && nameBannedPlayers(tx, id, namesFrom);
      });
    }
  }
}
