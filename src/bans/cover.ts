import type { GameId } from '../../adapters/adapter.ts';
import type { Actor } from '../access/actor.ts';
import type { Change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { insertMany } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import { distinctIds, idKey } from '../identifiers/key.ts';
import { formatIdentifier, type Identifier } from '../identifiers/parse.ts';
import { invalid, requireConfirmation } from '../platform/errors.ts';
import { listOf } from '../platform/text.ts';
import { idsOfAccounts, lookUpId } from '../players/queries.ts';
import { publishBans } from './entries.ts';
import { changeWithBrake, requireChangeable } from './guards.ts';
import { enforcedAs } from './insert.ts';
import { bansHitting, bansOfHits, coveredIds, findActiveBan, identifierOf } from './queries.ts';
import { auditBan } from './record.ts';

export interface AccountToCover {
  ids: readonly GameId[];
  /** The member who is known to own it, whose account bans cover it too. Not one who only claims it. */
  ownerId?: string | null | undefined;
}

/** Widens every active ban that reaches part of an account to all its ids. Gives the bans that grew. */
export async function coverAccounts(tx: Change, accounts: readonly AccountToCover[]): Promise<Ban[]> {
  const namesOf = ({ ids, ownerId }: AccountToCover): Identifier[] =>
    ownerId ? [...ids, { type: 'discord_id', value: ownerId }] : [...ids];
  const hits = await bansHitting(tx.db, tx.org.id, accounts.flatMap(namesOf));
  const grown: string[] = [];
  for (const ban of bansOfHits(hits)) {
    const reached = new Set(hits.filter((hit) => hit.ban.id === ban.id).map((hit) => idKey(hit.identifier)));
    const covered = await coveredIds(tx.db, [ban.id]);
    const known = new Map(covered.map((id) => [idKey(id), id]));
    const added = distinctIds(
      accounts
        .filter((account) => namesOf(account).some((name) => reached.has(idKey(name))))
        .filter(({ ids }) => !ids.some((id) => known.get(idKey(id))?.removed))
        .flatMap(({ ids }) => ids.filter((id) => !known.has(idKey(id)))),
    );
    if (added.length === 0) continue;
    await insertMany(
      tx.db,
      'banIdentifiers',
      added.map((id) => ({ banId: ban.id, ...id })),
    );
    await recordCover(tx, ban, { covered: added.map(formatIdentifier) });
    grown.push(ban.id);
  }
  return grown.length > 0 ? publishBans(tx, grown) : [];
}

/** Takes a game account off a ban, as when a banned member had claimed a stranger's id. */
export function takeOffBan(
  app: App,
  actor: Actor,
  input: { banId: string; id: GameId; confirmed?: boolean },
): Promise<Ban> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const { db, org } = tx;
    const ban = await findActiveBan(tx, input.banId);
    await requireChangeable(tx, [ban]);
    await brake(1);
    const held = await lookUpId(db, org.id, input.id);
    const account = new Set(
      (held ? await idsOfAccounts(db, org.id, [held.accountId]) : [input.id]).map(idKey),
    );
    if (account.has(idKey(identifierOf(ban)))) {
      throw invalid('id', 'That is the account that the ban is on. Lift the ban instead.');
    }
    const ids = (await coveredIds(db, [ban.id])).filter((id) => !id.removed && account.has(idKey(id)));
    if (ids.length === 0) throw invalid('id', `Ban #${ban.number} does not cover that id.`);
    const names = ids.map(formatIdentifier);
    requireConfirmation(input.confirmed, `Ban #${ban.number} will no longer cover ${listOf(names)}.`);
    for (const { type, value } of ids) {
      await db
        .updateTable('banIdentifiers')
        .set({ removed: true })
        .where((eb) => eb.and({ banId: ban.id, type, value }))
        .execute();
    }
    await recordCover(tx, ban, { takenOff: names });
    await publishBans(tx, [ban.id]);
    return ban;
  });
}

async function recordCover(tx: Change, ban: Ban, details: Record<string, string[]>): Promise<void> {
  const covers = (await coveredIds(tx.db, [ban.id])).filter(({ removed }) => !removed);
  await tx.db
    .updateTable('orgBans')
    .set({ enforcedAs: enforcedAs(ban, covers) })
    .where('id', '=', ban.id)
    .execute();
  await auditBan(tx, 'ban_updated', ban, details);
}
