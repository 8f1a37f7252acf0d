import type { Actor } from '../access/actor.ts';
import { type Change, change, viewBeforeChange } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { type Identifier, isGameId } from '../identifiers/parse.ts';
import { optionalText } from '../platform/text.ts';
import { ensureAccount, ensureMember } from './create.ts';
import { findPerson, resolvePerson } from './find.ts';
import { findPlayer, lookUpId } from './queries.ts';
import type { PlayerRef } from './resolve.ts';

export const NOTE_LENGTH = 1_000;

export interface PlayerNote {
  /** A note on a game id stays with that account, whoever links it. One on a member stays with the member. */
  on: Identifier;
  note: string | null;
}

/** The note that `notePlayer` would replace. */
export async function noteToEdit(app: App, actor: Actor, input: { player: PlayerRef }): Promise<PlayerNote> {
  const seen = await viewBeforeChange(app, actor, 'moderator');
  const { db, org } = seen;
  const { named: on } = await findPerson(seen, await resolvePerson(app, actor, input.player));
  if (!isGameId(on)) return { on, note: (await findPlayer(db, org.id, on))?.note ?? null };
  const held = await lookUpId(db, org.id, on);
  const account =
    held &&
    (await db.selectFrom('accounts').select('note').where('id', '=', held.accountId).executeTakeFirst());
  return { on, note: account?.note ?? null };
}

/** Replaces the staff's note. An empty one removes it. */
export async function notePlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef; note: string | null },
): Promise<PlayerNote & { playerId: string }> {
  await viewBeforeChange(app, actor, 'moderator');
  const key = await resolvePerson(app, actor, input.player);
  const note = optionalText('note', input.note, NOTE_LENGTH);
  return change(app, actor, 'moderator', async (tx) => {
    const { named: on } = await findPerson(tx, key);
    const playerId = await write(tx, on, note);
    await tx.audit({
      action: 'player_noted',
      resourceType: 'player',
      resourceId: playerId,
      subjects: [on.value],
      details: { identifierType: on.type, identifierValue: on.value, note: note ?? '' },
    });
    return { playerId, on, note };
  });
}

async function write(tx: Change, on: Identifier, note: string | null): Promise<string> {
  if (isGameId(on)) {
    const { accountId, playerId } = await ensureAccount(tx, on);
    await tx.db.updateTable('accounts').set({ note }).where('id', '=', accountId).execute();
    return playerId;
  }
  const { id } = await ensureMember(tx, on.value);
  await tx.db.updateTable('players').set({ note }).where('id', '=', id).execute();
  return id;
}
