import type { Actor } from '../access/actor.ts';
import { authoritiesOf, authorityOf, levelOfCaller } from '../access/authority.ts';
import { type Brake, changeBraked } from '../access/brake.ts';
import type { Change, View } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import { isOwnId, requireNotOwn } from '../access/own-bans.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../identifiers/parse.ts';
import { forbidden, Refusal } from '../platform/errors.ts';
import { userMention } from '../platform/markdown.ts';
import { linkedMemberOf, lookUpId, lookUpIds } from '../players/queries.ts';
import { staffFrom } from './bulk/staff-ids.ts';
import { bansHitting, bansOfHits } from './queries.ts';
import { isWide, provedPlayersAt } from './wide-bans.ts';

/** `change` for whatever keeps someone out or lets them back in. */
export function changeWithBrake<Result>(
  app: App,
  actor: Actor,
  work: (tx: Change, brake: Brake) => Promise<Result>,
): Promise<Result> {
  return changeBraked(app, actor, 'moderator', work);
}

export const DONE = { ban: 'banned', kick: 'kicked', warn: 'warned' } as const;
export type Deed = keyof typeof DONE;

/** Before a ban, a longer ban, a kick or a warning: it may not be on the caller, nor on staff at `level` or above. */
export async function requireBannable(
  seen: View,
  identifier: Identifier,
  level = seen.level,
  deed: Deed = 'ban',
): Promise<void> {
  const { db, org, actor } = seen;
  const held = isGameId(identifier) ? await lookUpId(db, org.id, identifier) : undefined;
  const known = await knownToBe(seen, identifier);
  if (actor.source !== 'rest' && actor.id && [held && linkedMemberOf(held), ...known].includes(actor.id))
    throw forbidden(
      held?.claimantDiscordId
        ? `You have linked that id, and cannot ${deed} yourself. If it is not yours, /unlink it first.`
        : `You cannot ${deed} yourself.`,
    );
  for (const discordId of known) {
    const { rank } = await authorityOf(db, org, discordId);
    if (!atLeast(rank, level)) continue;
    throw new Refusal(
      'forbidden',
      `${formatIdentifier(identifier)} is staff (${rank}), at your level or above, so nobody was ${DONE[deed]}. Ask someone higher up${isWide(identifier.type) ? ", or ban the other player's game id" : ''}.`,
      undefined,
      [discordId],
    );
  }
}

/**
 * A claim shields no id, but most are true, so the caller should know before banning one that their peers or
 * superiors claim. Gives a sentence for each such id.
 */
export async function claimsByStaff(
  { db, org, level }: View,
  identifiers: readonly Identifier[],
): Promise<{ text: string; discordId: string }[]> {
  const held = [...(await lookUpIds(db, org.id, identifiers.filter(isGameId))).values()];
  const claims = held.flatMap((id) =>
    id.claimantDiscordId ? [{ id, discordId: id.claimantDiscordId }] : [],
  );
  if (claims.length === 0) return [];
  const authority = await authoritiesOf(
    db,
    org,
    claims.map(({ discordId }) => discordId),
  );
  return claims
    .filter(({ discordId }) => atLeast(authority(discordId).rank, level))
    .map(({ id, discordId }) => ({
      discordId,
      text: `${userMention(discordId)} is staff (${authority(discordId).rank}) and claims ${formatIdentifier(id)}, so nobody was banned yet. They have not proved that it is theirs, and you may ban it.`,
    }));
}

/** The members whom the identifier is known to name. Someone who merely claims a game id is not among them. */
async function knownToBe(seen: View, identifier: Identifier): Promise<string[]> {
  if (identifier.type === 'discord_id') return [identifier.value];
  // A script cannot choose another way to name its player, and the kick spares staff in any case.
  if (isWide(identifier.type)) return seen.actor.source === 'rest' ? [] : provedPlayersAt(seen, identifier);
  const held = await lookUpId(seen.db, seen.org.id, identifier);
  return held?.discordId ? [held.discordId] : [];
}

/**
 * Before lifting, changing or narrowing bans. None may be on the caller. Nor may one suspend staff above the
 * caller, as ending it would hand out a level that the caller could not give.
 */
export async function requireChangeable(
  seen: View,
  bans: readonly Pick<Ban, 'id' | 'number'>[],
): Promise<void> {
  await requireNotOwn(seen, bans);
  if (atLeast(await levelOfCaller(seen), 'manager')) return;
  for (const { discordId, suspendedBy } of await staffFrom(seen, 'manager')) {
    const ban = bans.find(({ number }) => suspendedBy.includes(number));
    if (!ban) continue;
    const message = `Ban #${ban.number} suspends ${userMention(discordId)}, who is a manager, so only a manager or the owner can change it. Ask one of them.`;
    throw new Refusal('forbidden', message, undefined, [discordId]);
  }
}

/** Before letting ids in where no ban of ours is lifted: an exemption from feeds, or a server's own ban. */
export async function requireNotOwnIds(seen: View, ids: readonly Identifier[]): Promise<void> {
  const values = ids.map(({ value }) => value);
  if (await isOwnId(seen, values))
    throw forbidden(
      'You have linked that id yourself, so you cannot decide whether it is banned. Ask other staff.',
    );
}

export interface Relink {
  discordId: string;
  /** The ids of the one account that they gain or lose. */
  ids: readonly Identifier[];
}

/** Before staff link an account to a member. A banned one would suspend them, and leaves its claimant's ban. */
export async function requireMayLink(seen: View, { discordId, ids }: Relink): Promise<void> {
  const hits = await bansHitting(seen.db, seen.org.id, ids);
  const held = await lookUpIds(seen.db, seen.org.id, ids);
  const isNew = (id: Identifier): boolean => held.get(idKey(id))?.discordId !== discordId;
  const freeing = hits.filter(({ ban, throughClaim }) => throughClaim && ban.identifierValue !== discordId);
  await requireNotOwn(seen, bansOfHits(freeing));
  if (hits.some(({ identifier }) => isNew(identifier)))
    await requireAbove(seen, discordId, 'link a banned account to them');
}

/** Before staff take an account from a member: a proved one shields them from bans, or keeps them suspended. */
export async function requireMayUnlink(seen: View, { discordId, ids }: Relink): Promise<void> {
  const held = await lookUpIds(seen.db, seen.org.id, ids);
  if ([...held.values()].some((id) => id.discordId))
    await requireAbove(seen, discordId, 'take a proved account from them');
}

async function requireAbove(seen: View, discordId: string, deed: string): Promise<void> {
  if (discordId === seen.actor.id) return;
  const { rank } = await authorityOf(seen.db, seen.org, discordId);
  const own = await levelOfCaller(seen);
  if (!atLeast(rank, own)) return;
  const message = `${userMention(discordId)} is staff (${rank}), at your level or above, so you cannot ${deed}. Ask someone higher up.`;
  throw new Refusal('forbidden', message, undefined, [discordId]);
}
