import { z } from 'zod';
import type { View } from '../access/change.ts';
import { idKey } from '../identifiers/key.ts';
import { DAY, HOUR, MINUTE } from '../platform/clock.ts';
import { invalid, Question } from '../platform/errors.ts';
import { groupBy } from '../platform/group-by.ts';
import { userMention } from '../platform/markdown.ts';
import { plural, shorten } from '../platform/text.ts';
import { DOUBT_WORDING, type DoubtfulClaim, doubtfulClaims, idList } from './claims.ts';
import { type Deed, DONE } from './guards.ts';
import type { NewBan } from './insert.ts';
import { bullets, userIdsAmong } from './player-list.ts';
import { identifierOf } from './queries.ts';

/** The `Question` field under which the answer comes back. */
export const CLAIMS_FIELD = 'claimed-accounts';

/** It names the accounts that staff were shown, so that one claimed since is asked about afresh. */
const Answer = z.object({ shown: z.array(z.string()), cover: z.boolean(), replace: z.boolean().or(z.int()) });
export type ClaimsAnswer = z.infer<typeof Answer>;

export function readClaimsAnswer(picked: string | undefined): ClaimsAnswer | undefined {
  try {
    return picked === undefined ? undefined : Answer.parse(JSON.parse(picked));
  } catch {
    throw invalid(CLAIMS_FIELD, 'That is not one of the answers that were offered. Start again.');
  }
}

/** The doubtful claims of the members whom these bans are on, except those that a ban already covers or leaves out. */
export async function undecidedClaims(seen: View, bans: readonly NewBan[]): Promise<DoubtfulClaim[]> {
  const byMember = groupBy(bans, (ban) => ban.identifierValue);
  const claims = await doubtfulClaims(seen, userIdsAmong(bans.map(identifierOf)));
  return claims.filter(({ claimantDiscordId, ids }) =>
    byMember.get(claimantDiscordId)?.some(({ covers = [], takenOff = [] }) => {
      const decided = new Set([...covers, ...takenOff].map(idKey));
      return !ids.every((id) => decided.has(idKey(id)));
    }),
  );
}

export function withAnswer(
  bans: readonly NewBan[],
  claims: readonly DoubtfulClaim[],
  answer: ClaimsAnswer | undefined,
): NewBan[] {
  const leftOut = answer?.cover ? [] : claims.flatMap(({ ids }) => ids);
  return bans.map((ban) => ({
    ...ban,
    claimsDecided: true,
    takenOff: [
      ...(ban.takenOff ?? []),
      ...leftOut.filter((id) => id.claimantDiscordId === ban.identifierValue),
    ],
  }));
}

/** Asks whether to go ahead with the claimed accounts or without. Either answer also confirms `preview`. */
export function claimsQuestion(
  claims: readonly DoubtfulClaim[],
  {
    preview,
    userIds,
    replace,
    deed = 'ban',
  }: { preview: string[]; userIds: string[]; replace: boolean | number; deed?: Deed },
): Question {
  const them = claims.length === 1 ? 'it' : 'them';
  const shown = claims.map(({ accountId }) => accountId);
  const answer = (cover: boolean): string => JSON.stringify({ shown, cover, replace } satisfies ClaimsAnswer);
  const text = [
    `Nobody is ${DONE[deed]} yet. ${claims.length === 1 ? 'This game account was' : 'These game accounts were'} only claimed, never proved, and may be a stranger's:`,
    ...bullets(claims.map((claim) => `${describeClaim(claim)}. Take care: ${DOUBT_WORDING[claim.doubt]}.`)),
    ...preview,
  ];
  const readings = [
    { label: `Confirm: ${deed} with ${them}`, value: answer(true) },
    { label: `${deed.replace(/./, (first) => first.toUpperCase())} without ${them}`, value: answer(false) },
  ];
  return new Question(CLAIMS_FIELD, text.join('\n'), readings, userIds);
}

function describeClaim({ name, ids, claimantDiscordId, ageMs }: DoubtfulClaim): string {
  const who = name ? shorten(name, 32) : 'Never seen in game';
  return `${who} (${idList(ids)}), claimed by ${userMention(claimantDiscordId)} ${ageText(ageMs)} ago`;
}

function ageText(ms: number): string {
  if (ms >= DAY) return plural(Math.floor(ms / DAY), 'day');
  if (ms >= HOUR) return plural(Math.floor(ms / HOUR), 'hour');
  return ms >= MINUTE ? plural(Math.floor(ms / MINUTE), 'minute') : 'less than a minute';
}
