import type { Actor } from '../access/actor.ts';
import { type Change, viewBeforeChange } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { notFound, requireConfirmation } from '../platform/errors.ts';
import { optionalText, plural } from '../platform/text.ts';
import { identifiersOfPerson, identifiersWithClaims } from '../players/queries.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { readScope } from '../servers/scopes.ts';
import { endBans } from './end.ts';
import { changeWithBrake } from './guards.ts';
import { REASON_LENGTH } from './limits.ts';
import { markMistake } from './mistake.ts';
import { bullets, previewNames, resolvePlayers, userIdsAmong } from './player-list.ts';
import { bansHitting, bansOfHits, coveredIds, findActiveBan, identifierOf } from './queries.ts';
import { keepAsServerOnly } from './server-only.ts';
import { type StillOut, whatKeepsOut } from './still-out.ts';

export interface UnbanInput {
  /** Text may name several, or one ban by its number: `#12`. */
  player: PlayerRef;
  reason?: string | undefined;
  scope?: string | undefined;
  /** It should never have been made, and counts on no ladder. */
  mistake?: boolean | undefined;
  /** Which of several matching bans to lift, by number. Otherwise none is. */
  numbers?: number[] | undefined;
  confirmed?: boolean | undefined;
}

interface Lifting extends Pick<UnbanInput, 'reason' | 'mistake'> {
  keepOnServers?: boolean | undefined;
}

export interface UnbanResult extends StillOut {
  /** With none, the caller must choose among `remaining`. */
  lifted: Ban[];
}

export async function liftBans(app: App, actor: Actor, input: UnbanInput): Promise<UnbanResult> {
  const seen = await viewBeforeChange(app, actor, 'moderator');
  const { db, org } = seen;
  const number = typeof input.player === 'string' && /^\s*#(\d{1,9})\s*$/.exec(input.player)?.[1];
  if (number) {
    const ban = await db
      .selectFrom('orgBans')
      .select(['id', 'status'])
      .where((eb) => eb.and({ orgId: org.id, number: Number(number) }))
      .executeTakeFirst();
    if (ban && ban.status !== 'active' && input.mistake) {
      const marked = await markMistake(app, actor, { banId: ban.id, mistake: true });
      return { ...(await whatKeepsOut(seen, [identifierOf(marked)])), lifted: [marked] };
    }
    return liftBan(app, actor, { banId: ban?.id ?? '', reason: input.reason, mistake: input.mistake });
  }
  const named = await resolvePlayers(app, actor, input.player);

  return changeWithBrake(app, actor, async (tx, brake) => {
    const identifiers = await widen(tx, named, identifiersWithClaims);
    const before = await whatKeepsOut(tx, identifiers);
    // A ban on their name, their address or an id that they only claim may be another's, so is lifted only by choice.
    const all = input.numbers
      ? before.remaining
      : bansOfHits(await bansHitting(tx.db, tx.org.id, await widen(tx, named, identifiersOfPerson)));
    const scope = input.scope === undefined ? undefined : await readScope(tx, input.scope);
    // The choices that were offered may lie outside the scope that was typed.
    const matching = all.filter(
      (ban) => input.numbers?.includes(ban.number) ?? (scope === undefined || ban.scope === scope),
    );
    if (matching.length === 0) {
      const { remaining, serverOnly, announced } = before;
      if (remaining.length + serverOnly.length + announced.length > 0) return { ...before, lifted: [] };
      throw notFound(
        `No active ban covers that player, so there is nothing to lift. /bans shows their history${input.mistake ? ', and an ended ban there has a Mark as mistake button' : ''}.`,
      );
    }
    if (named.length === 1 && !input.numbers && !isTheOne(matching, named)) {
      return { ...before, remaining: matching, lifted: [] };
    }
    await brake(matching.length);
    if (named.length > 1 && !input.numbers) {
      const subjects = matching.map(identifierOf);
      const nameOf = await previewNames(tx, subjects);
      const list = bullets(matching.map((ban) => `#${ban.number} on ${nameOf(identifierOf(ban))}`));
      const preview = [`This lifts ${plural(matching.length, 'ban')}:`, ...list].join('\n');
      requireConfirmation(input.confirmed, preview, userIdsAmong(subjects));
    }
    return lift(tx, matching, input, identifiers);
  });
}

/** With `keepOnServers`, each server that it reached keeps it as a ban of its own. */
export function liftBan(app: App, actor: Actor, input: Lifting & { banId: string }): Promise<UnbanResult> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const ban = await findActiveBan(tx, input.banId);
    await brake(1);
    if (input.keepOnServers) await keepAsServerOnly(tx, ban);
    return liftFound(tx, [ban], input);
  });
}

/** For bans that the caller has found, and has counted against the brake. */
export async function liftFound(tx: Change, bans: Ban[], input: Lifting): Promise<UnbanResult> {
  return lift(tx, bans, input, await widen(tx, bans.map(identifierOf), identifiersWithClaims));
}

async function lift(tx: Change, bans: Ban[], input: Lifting, named: Identifier[]): Promise<UnbanResult> {
  const reason = optionalText('reason', input.reason, REASON_LENGTH);
  const banIds = bans.map(({ id }) => id);
  if (input.mistake)
    await tx.db.updateTable('orgBans').set({ mistake: true }).where(oneOf('id', banIds)).execute();
  const lifted = await endBans(tx, bans, {
    status: 'lifted',
    reason,
    keptOnServers: input.keepOnServers,
  });
  const covered = await coveredIds(tx.db, banIds);
  const identifiers = [...named, ...covered.filter(({ removed }) => !removed)];
  return { ...(await whatKeepsOut(tx, identifiers)), lifted };
}

async function widen(
  { db, org }: Change,
  named: Identifier[],
  othersOf: typeof identifiersOfPerson,
): Promise<Identifier[]> {
  const identifiers: Identifier[] = [];
  for (const identifier of named) identifiers.push(...(await othersOf(db, org.id, identifier)));
  return identifiers;
}

/** A range that merely holds the named address covers other people too, so it is lifted only by choice. */
function isTheOne([ban, ...others]: Ban[], [named]: Identifier[]): boolean {
  return others.length === 0 && (ban?.identifierType !== 'ip' || ban.identifierValue === named?.value);
}
