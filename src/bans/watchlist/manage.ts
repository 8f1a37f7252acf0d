import { type RawBuilder, sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { authorityOf } from '../../access/authority.ts';
import { type Change, change, type View, view, viewBeforeChange } from '../../access/change.ts';
import { valuesOfCaller } from '../../access/held-ids.ts';
import { namesCaller } from '../../access/own-bans.ts';
import type { App } from '../../db/app.ts';
import type { Watch } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { isGameId } from '../../identifiers/parse.ts';
import { parseNewEnd, requireFuture } from '../../platform/duration.ts';
import { forbidden, notFound } from '../../platform/errors.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import { optionalText } from '../../platform/text.ts';
import { resolvePerson } from '../../players/find.ts';
import { findPlayer, identifiersOfPerson, identifiersWithClaims, lookUpIds } from '../../players/queries.ts';
import type { PlayerRef } from '../../players/resolve.ts';
import { NOTE_LENGTH } from '../limits.ts';
import { identifierOf } from '../queries.ts';
import { isOnAny } from '../sanctions/queries.ts';
import { gameIdsOf, onePlayer } from '../sanctions/targets.ts';

export interface WatchDetail extends Watch {
  playerName: string | null;
}

export interface WatchInput {
  player: PlayerRef;
  /** This and the end stay as they are, if the player is watched already and they are left out. */
  note?: string | null | undefined;
  duration?: string | undefined;
  expiresAt?: Date | null | undefined;
}

export interface WatchResult extends WatchDetail {
  wasWatched: boolean;
  hasLogChannel: boolean;
  hasGameId: boolean;
  /** Staff may be able to read the log channel. */
  isStaff: boolean;
}

export const isRunning = (now: Date): RawBuilder<boolean> =>
  sql<boolean>`(expires_at is null or expires_at > ${now})`;

/** Watches the account that a game id names, or all of a member's. */
export async function addWatch(app: App, actor: Actor, input: WatchInput): Promise<WatchResult> {
  await viewBeforeChange(app, actor, 'moderator');
  const key = await resolvePerson(app, actor, input.player);
  return change(app, actor, 'moderator', async (tx) => {
    const { db, org, now } = tx;
    const named = await onePlayer(tx, key);
    if (await namesCaller(tx, [named.value]))
      throw forbidden('You cannot watch yourself, or an id that you linked. Ask other staff.');
    const gameIds = await gameIdsOf(tx, named);
    const gone = await db
      .deleteFrom('watches')
      .where('orgId', '=', org.id)
      .where(isOnAny(isGameId(named) ? gameIds : [named]))
      .returningAll()
      .execute();
    const before = gone.find(({ expiresAt }) => !expiresAt || expiresAt > now);
    const watch = await db
      .insertInto('watches')
      .values({
        orgId: org.id,
        identifierType: named.type,
        identifierValue: named.value,
        note: input.note === undefined ? before?.note : optionalText('note', input.note, NOTE_LENGTH),
        expiresAt: endOf(input, now, before),
        createdById: actor.id,
        createdAt: now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await auditWatch(tx, 'watch_added', watch);
    const discordId = isGameId(named) ? (await findPlayer(db, org.id, named))?.discordId : named.value;
    return {
      ...(await describer(tx, [watch]))(watch),
      wasWatched: before !== undefined,
      hasLogChannel: org.logChannelId !== null,
      hasGameId: gameIds.length > 0,
      isStaff: !!discordId && (await authorityOf(db, org, discordId)).rank !== 'member',
    };
  });
}

function endOf({ duration, expiresAt }: WatchInput, now: Date, before: Watch | undefined): Date | null {
  if (expiresAt !== undefined) return expiresAt && requireFuture(expiresAt, now, 'expiresAt');
  return duration?.trim() ? parseNewEnd(duration, now, before) : (before?.expiresAt ?? null);
}

/** Ends the watches on the person. One on an account that they only claim may be a stranger's, and stays. */
export async function removeWatch(
  app: App,
  actor: Actor,
  input: { player: PlayerRef },
): Promise<WatchDetail[]> {
  await viewBeforeChange(app, actor, 'moderator');
  const key = await resolvePerson(app, actor, input.player);
  return change(app, actor, 'moderator', async (tx) => {
    const { db, org } = tx;
    const theirs = await identifiersOfPerson(db, org.id, await onePlayer(tx, key));
    const removed = await db
      .deleteFrom('watches')
      .where(shownTo(tx))
      .where(isOnAny(theirs))
      .returningAll()
      .execute();
    if (removed.length === 0)
      throw notFound(
        'That player is not on the watchlist. /watch list shows who is: give the id or @mention that it has.',
      );
    for (const watch of removed) await auditWatch(tx, 'watch_removed', watch);
    return removed.map(await describer(tx, removed));
  });
}

/** Newest first. */
export async function listWatches(
  app: App,
  actor: Actor,
  { player, cursor, limit }: PageRequest & { player?: PlayerRef | undefined },
): Promise<Page<WatchDetail>> {
  const seen = await view(app, actor, 'viewer');
  const { db, org } = seen;
  let query = db.selectFrom('watches').selectAll().where(shownTo(seen));
  if (player) {
    const named = await onePlayer(seen, await resolvePerson(app, actor, player));
    query = query.where(isOnAny(await identifiersWithClaims(db, org.id, named)));
  }
  const start = cursor === undefined ? 0 : cursorNumber(cursor);
  const rows = await query
    .orderBy('createdAt', 'desc')
    .orderBy('id')
    .offset(start)
    .limit(limit + 1)
    .execute();
  return toPage(rows.map(await describer(seen, rows)), limit, () => start + limit);
}

export async function dropEndedWatches({ db, clock }: App): Promise<void> {
  await db.deleteFrom('watches').where('expiresAt', '<=', clock.now()).execute();
}

/** The running watches, but for any on the caller: staff can be watched too. */
function shownTo({ org, actor, now }: View): RawBuilder<boolean> {
  return sql<boolean>`(org_id = ${org.id} and ${isRunning(now)}
    and identifier_value <> all(${valuesOfCaller(org.id, actor.id)}))`;
}

async function describer(
  { db, org }: View,
  watches: readonly Watch[],
): Promise<(watch: Watch) => WatchDetail> {
  const held = await lookUpIds(db, org.id, watches.map(identifierOf));
  return (watch) => ({ ...watch, playerName: held.get(idKey(identifierOf(watch)))?.name ?? null });
}

function auditWatch(tx: Change, action: string, watch: Watch): Promise<void> {
  const { id, identifierType, identifierValue, note, expiresAt } = watch;
  return tx.audit({
    action,
    resourceType: 'watch',
    resourceId: id,
    subjects: [identifierValue],
    details: { identifierType, identifierValue, note, expiresAt },
  });
}
