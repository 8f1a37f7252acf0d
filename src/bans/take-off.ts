import type { GameId } from '../../adapters/adapter.ts';
import type { Actor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { invalid, requireConfirmation } from '../platform/errors.ts';
import { idsOfAccounts, lookUpId } from '../players/queries.ts';
import { idList } from './claims.ts';
import { setCover } from './cover.ts';
import { changeWithBrake, requireChangeable } from './guards.ts';
import { coveredIds, findActiveBan, identifierOf } from './queries.ts';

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
    requireConfirmation(input.confirmed, `Ban #${ban.number} will no longer cover ${idList(ids)}.`);
    await setCover(tx, ban, ids, { removed: true, claimed: ids.every(({ claimed }) => claimed) }, 'takenOff');
    return ban;
  });
}
