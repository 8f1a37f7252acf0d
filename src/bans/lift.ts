import type { Actor } from '../access/actor.ts';
import { type Change, viewBeforeChange } from '../access/change.ts';
import type { App } from '../core/app.ts';
import { notFound, requireConfirmation } from '../core/errors.ts';
import { optionalText, plural } from '../core/text.ts';
import type { Ban } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { identifiersOfPerson } from '../players/queries.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { readScope } from '../servers/scopes.ts';
import { endBans } from './end.ts';
import { changeWithBrake, requireNotOwn } from './guards.ts';
import { REASON_LENGTH } from './limits.ts';
import { bullets, previewNames, resolvePlayers, userIdsAmong } from './player-list.ts';
import { bansHitting, bansOfHits, coveredIds, findActiveBan, identifierOf } from './queries.ts';
import { keepAsServerOnly, type ServerOnlyBan, serverOnlyBansOn } from './server-only.ts';

export interface UnbanInput {
  /** Text may name several. */
  player: PlayerRef;
  reason?: string | undefined;
  scope?: string | undefined;
  /** Which of several matching bans to lift, by number. Otherwise none is, and they come back as `choices`. */
  numbers?: number[] | undefined;
  confirmed?: boolean | undefined;
}

export interface UnbanResult {
  lifted: Ban[];
  /** Several bans match, and the caller must say which. */
  choices: Ban[];
  /** The bans that still cover the player. */
  remaining: Ban[];
  /** Bans made in a game, which we lift only when asked. */
  serverOnly: ServerOnlyBan[];
}

export async function liftBans(app: App, actor: Actor, input: UnbanInput): Promise<UnbanResult> {
  await viewBeforeChange(app, actor, 'moderator');
  const named = await resolvePlayers(app, input.player);

  return changeWithBrake(app, actor, async (tx, brake) => {
    const identifiers = await withTheirOtherIds(tx, named);
    const all = bansOfHits(await bansHitting(tx.db, tx.org.id, identifiers));
    const scope = input.scope === undefined ? undefined : await readScope(tx, input.scope);
    // The choices that were offered may lie outside the scope that was typed.
    const matching = all.filter(
      (ban) => input.numbers?.includes(ban.number) ?? (scope === undefined || ban.scope === scope),
    );
    if (matching.length === 0) {
      const serverOnly = await serverOnlyBansOn(tx.db, tx.org.id, identifiers);
      if (all.length + serverOnly.length > 0) return { lifted: [], choices: all, remaining: [], serverOnly };
      throw notFound(
        'No active ban covers that player, so there is nothing to lift. /bans shows their history.',
      );
    }
    if (named.length === 1 && !input.numbers && !isTheOne(matching, named)) {
      return { lifted: [], choices: matching, remaining: [], serverOnly: [] };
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
export function liftBan(
  app: App,
  actor: Actor,
  input: { banId: string; reason?: string | undefined; keepOnServers?: boolean | undefined },
): Promise<UnbanResult> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const ban = await findActiveBan(tx, input.banId);
    await brake(1);
    if (input.keepOnServers) await keepAsServerOnly(tx, ban);
    return lift(tx, [ban], input, await withTheirOtherIds(tx, [identifierOf(ban)]));
  });
}

async function lift(
  tx: Change,
  bans: Ban[],
  input: { reason?: string | undefined; keepOnServers?: boolean | undefined },
  named: Identifier[],
): Promise<UnbanResult> {
  await requireNotOwn(tx, bans);
  const reason = optionalText('reason', input.reason, REASON_LENGTH);
  const lifted = await endBans(tx, bans, { status: 'lifted', reason, keptOnServers: input.keepOnServers });
  const covered = await coveredIds(
    tx.db,
    bans.map(({ id }) => id),
  );
  const identifiers = [...named, ...covered.filter(({ removed }) => !removed)];
  return {
    lifted,
    choices: [],
    remaining: bansOfHits(await bansHitting(tx.db, tx.org.id, identifiers)),
    serverOnly: await serverOnlyBansOn(tx.db, tx.org.id, identifiers),
  };
}

async function withTheirOtherIds({ db, org }: Change, named: Identifier[]): Promise<Identifier[]> {
  const identifiers: Identifier[] = [];
  for (const identifier of named) identifiers.push(...(await identifiersOfPerson(db, org.id, identifier)));
  return identifiers;
}

/** A range that merely holds the named address covers other people too, so it is lifted only by choice. */
function isTheOne([ban, ...others]: Ban[], [named]: Identifier[]): boolean {
  return others.length === 0 && (ban?.identifierType !== 'ip' || ban.identifierValue === named?.value);
}
