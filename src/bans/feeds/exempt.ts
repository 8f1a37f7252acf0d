import type { GameId } from '../../../adapters/adapter.ts';
import type { Actor } from '../../access/actor.ts';
import { type Change, view, viewBeforeChange } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { insertMany } from '../../db/sql.ts';
import { distinctIds, idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { conflict, invalid, notFound } from '../../platform/errors.ts';
import { idsClaimedBy, idsOwnedBy } from '../../players/queries.ts';
import { type PlayerRef, resolvePlayer } from '../../players/resolve.ts';
import { idList } from '../claims.ts';
import { changeWithBrake, requireNotOwnIds } from '../guards.ts';
import { describeEnforced, type Enforced, enforceFeeds } from './enforce.ts';
import { exemptionsOf, withAccounts } from './queries.ts';

export interface Exemption extends Enforced {
  player: Identifier;
  ids: GameId[];
}

/** Spares a player from every feed's bans and alerts, or with `exempt: false` takes that back. */
export async function setExemption(
  app: App,
  actor: Actor,
  { player: ref, exempt }: { player: PlayerRef; exempt: boolean },
): Promise<Exemption> {
  await viewBeforeChange(app, actor, 'moderator');
  const player = await resolvePlayer(app, actor, ref);
  return changeWithBrake(app, actor, async (tx, brake) => {
    await brake(1);
    const ids = await idsOf(tx, player, exempt);
    if (exempt) await requireNotOwnIds(tx, ids);
    await (exempt ? grant : withdraw)(tx, ids);
    const values = ids.map(({ value }) => value);
    const { counts } = await enforceFeeds(tx, { liftReason: 'Exempt from feeds', values });
    await tx.audit({
      action: exempt ? 'feed_exemption_added' : 'feed_exemption_removed',
      resourceType: 'feed_exemption',
      resourceId: player.value,
      subjects: [player.value, ...values],
      details: { player: formatIdentifier(player), ...counts },
    });
    const who = showIdentifier(player);
    const done = describeEnforced(counts);
    await postLog(tx, {
      text: `📡 ${actorName(actor)} ${exempt ? `exempted ${who} from feeds` : `made feeds apply to ${who} again`}${done && `: ${done}`}.`,
    });
    return { player, ids, ...counts };
  });
}

export async function listExemptions(app: App, actor: Actor): Promise<GameId[]> {
  const { db, org } = await view(app, actor, 'viewer');
  return exemptionsOf(db, org.id);
}

/** A member's claim spares no account, as they could claim a cheater's id and ask to be exempted. */
async function idsOf(tx: Change, player: Identifier, exempt: boolean): Promise<GameId[]> {
  if (isGameId(player)) return distinctIds(await withAccounts(tx, [player]));
  const member = player.type === 'discord_id' ? [player.value] : [];
  const claimed = await idsClaimedBy(tx.db, tx.org.id, member);
  const ids = [...(await idsOwnedBy(tx.db, tx.org.id, member)), ...(exempt ? [] : claimed)];
  if (ids.length > 0) return distinctIds(ids);
  if (claimed.length > 0) {
    throw invalid(
      'player',
      `They only claimed ${idList(claimed)}, which may be a stranger's. To exempt that account, give its id.`,
    );
  }
  throw invalid(
    'player',
    'Feeds list game ids, and we know none for that player. Give their Steam ID or EOS id.',
  );
}

async function grant({ db, org }: Change, ids: GameId[]): Promise<void> {
  const held = new Set((await exemptionsOf(db, org.id)).map(idKey));
  const missing = ids.filter((id) => !held.has(idKey(id)));
  if (missing.length === 0) throw conflict('That player is exempt from feeds already. Nothing was changed.');
  await insertMany(
    db,
    'feedExemptions',
    missing.map((id) => ({ orgId: org.id, ...id })),
  );
}

async function withdraw({ db, org }: Change, ids: GameId[]): Promise<void> {
  const gone = await db
    .deleteFrom('feedExemptions')
    .where('orgId', '=', org.id)
    .where((eb) => eb.or(ids.map(({ type, value }) => eb.and({ type, value }))))
    .returning('value')
    .execute();
  if (gone.length === 0) throw notFound('That player is not exempt from feeds. /feed list shows who is.');
}
