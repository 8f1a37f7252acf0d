import { type Actor, isInPerson, system } from '../../access/actor.ts';
import { type Change, change, viewBeforeChange } from '../../access/change.ts';
import { actorName, postLog, postWarningDm } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { SanctionKind } from '../../db/tables/moderation.ts';
import type { Ban, Sanction } from '../../db/tables.ts';
import { distinctIds, idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { bold, lines, plain, quote } from '../../platform/markdown.ts';
import { plural, requireText } from '../../platform/text.ts';
import { resolvePerson } from '../../players/find.ts';
import type { PlayerRef } from '../../players/resolve.ts';
import { serversOf } from '../../servers/queries.ts';
import { type ClaimsAnswer, claimsQuestion } from '../ask-claims.ts';
import { doubtfulClaims } from '../claims.ts';
import { changeWithBrake, requireBannable } from '../guards.ts';
import { REASON_LENGTH } from '../limits.ts';
import { userIdsAmong } from '../player-list.ts';
import { targets } from '../reach.ts';
import { banSubject } from '../wording.ts';
import { awaitOrders, placeOrders } from './orders.ts';
import { type SanctionDetail, sanctionsById } from './queries.ts';
import { claimsToAskAbout, gameIdsOf, memberToTell, onePlayer } from './targets.ts';
import { ordersIn, outcomeText } from './wording.ts';

const LOGGED_BY_NAME = 10;

export interface SanctionInput {
  player: PlayerRef;
  reason: string;
  /** What staff chose when they were asked about claimed accounts. */
  claims?: ClaimsAnswer | undefined;
}

export interface NewSanction {
  kind: SanctionKind;
  named: Identifier;
  reason: string;
  /** Set when a ladder chose it: where the ban would have held, and its note, which goes in the audit. */
  inPlaceOf?: Pick<Ban, 'scope' | 'serverIds' | 'note'>;
  claims?: ClaimsAnswer | undefined;
}

/** A kick or a warning whose orders are still out. */
export interface Issued {
  id: string;
  /** Ids that the member only claimed, which may be a stranger's and were not looked for. */
  leftOut: Identifier[];
}

export type SanctionResult = Issued & SanctionDetail;

/** Kicks the player from whichever servers they are on now, and waits some seconds for the games' answers. */
export function kickPlayer(app: App, actor: Actor, input: SanctionInput): Promise<SanctionResult> {
  return sanctionPlayer(app, actor, 'kick', input);
}

/** Keeps a warning, shows it in game where it can, and sends it by DM. It waits as `kickPlayer` does. */
export function warnPlayer(app: App, actor: Actor, input: SanctionInput): Promise<SanctionResult> {
  return sanctionPlayer(app, actor, 'warn', input);
}

async function sanctionPlayer(
  app: App,
  actor: Actor,
  kind: SanctionKind,
  { player, reason: typed, claims }: SanctionInput,
): Promise<SanctionResult> {
  await viewBeforeChange(app, actor, 'moderator');
  const key = await resolvePerson(app, actor, player);
  const issued = await changeWithBrake(app, actor, async (tx, brake) => {
    const named = await onePlayer(tx, key);
    const reason = requireText('reason', typed, REASON_LENGTH);
    await requireBannable(tx, named, tx.level, kind);
    await brake(1);
    if (kind === 'kick' && (await gameIdsOf(tx, named)).length === 0)
      throw conflict(
        'They have linked no game account, so nobody was kicked. Give their in-game name or id.',
      );
    if (isInPerson(actor)) {
      const doubtful = await claimsToAskAbout(tx, kind, await doubtfulClaims(tx, userIdsAmong([named])));
      if (doubtful.some(({ accountId }) => !claims?.shown.includes(accountId)))
        throw claimsQuestion(doubtful, { preview: [], userIds: [named.value], replace: false, deed: kind });
    }
    return issueSanction(tx, { kind, named, reason, claims });
  });
  const [result] = await concludeSanctions(app, actor, [issued]);
  if (!result) throw notFound('That player was forgotten in the meantime.');
  return result;
}

/** The caller has applied the guards. Follow it with `concludeSanctions`, once the transaction has committed. */
export async function issueSanction(tx: Change, planned: NewSanction): Promise<Issued> {
  const { db, org, actor, now } = tx;
  const { kind, named, reason, inPlaceOf, claims } = planned;
  const leftOut = (await doubtfulClaims(tx, userIdsAmong([named])))
    .filter(({ accountId }) => !(claims?.cover && claims.shown.includes(accountId)))
    .flatMap(({ ids }) => distinctIds(ids));
  const ids = (await gameIdsOf(tx, named)).filter((id) => !leftOut.some((out) => idKey(out) === idKey(id)));
  const memberId = kind === 'warn' ? await memberToTell(tx, named) : undefined;
  const subject = { identifierType: named.type, identifierValue: named.value };
  const sanction = await db
    .insertInto('sanctions')
    .values({
      ...subject,
      orgId: org.id,
      kind,
      reason,
      byLadder: inPlaceOf !== undefined,
      dm: memberId ? 'pending' : null,
      createdById: actor.id,
      createdAt: now,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  const servers = (await serversOf(db, org.id)).filter((server) => !inPlaceOf || targets(inPlaceOf, server));
  await placeOrders(tx, sanction, servers, ids);
  await tx.audit({
    action: kind === 'kick' ? 'kick_issued' : 'warning_issued',
    resourceType: 'sanction',
    resourceId: sanction.id,
    subjects: [...new Set([named, ...ids].map(({ value }) => value))],
    details: { ...subject, reason, byLadder: sanction.byLadder, note: inPlaceOf?.note },
  });
  if (memberId) await postWarningDm(tx, memberId, { text: warningText(tx, sanction, named) }, sanction.id);
  return { id: sanction.id, leftOut };
}

/** All that the warned member may know: never who gave it. */
function warningText({ org }: Change, { reason }: Sanction, named: Identifier): string {
  const whom = named.type === 'discord_id' ? 'you' : `your linked game account ${showIdentifier(named)}`;
  return lines(`⚠️ A warning for ${whom}, from the staff of ${bold(org.name)}:`, quote(reason));
}

/** Waits for the games, and tells the log channel what they did. */
export async function concludeSanctions(
  app: App,
  actor: Actor,
  issued: readonly Issued[],
): Promise<SanctionResult[]> {
  if (issued.length === 0) return [];
  const ids = issued.map(({ id }) => id);
  await awaitOrders(app, actor.orgId, ids);
  return change(app, system(actor.orgId), 'moderator', async (tx) => {
    const details = await sanctionsById(tx, ids);
    const [first] = details;
    const rest = details.length - LOGGED_BY_NAME;
    const named = details.slice(0, LOGGED_BY_NAME).map((sanction) => logLine(actor, sanction));
    if (first)
      await postLog(tx, {
        text: lines(named, rest > 0 && `… and ${plural(rest, 'other')}.`, quote(first.reason)),
      });
    return issued.flatMap((each) =>
      details.filter(({ id }) => id === each.id).map((detail) => ({ ...each, ...detail })),
    );
  });
}

function logLine(actor: Actor, sanction: SanctionDetail): string {
  const kick = ordersIn(sanction, 'done').length > 0 ? 'kicked' : 'tried to kick';
  const [icon, did] = sanction.kind === 'warn' ? ['⚠️', 'warned'] : ['👢', kick];
  const subject = banSubject(sanction, sanction.playerName);
  return `${icon} ${actorName(actor)} ${did} ${subject}. ${plain(outcomeText(sanction))}.`;
}
