import type { Change } from '../../access/change.ts';
import { bullets } from '../../bans/player-list.ts';
import type { Group } from '../../db/tables.ts';
import { isExtension, isLength, parseNewEnd, requireFuture } from '../../platform/duration.ts';
import { Question } from '../../platform/errors.ts';
import { utcMinute } from '../../platform/text.ts';
import { type Holder, type Membership, membershipsOf } from './members.ts';

/** Give `duration` as typed, or `expiresAt`. With neither it is for good. */
export interface EndInput {
  duration?: string | undefined;
  expiresAt?: Date | null | undefined;
  /** What to do when the new end is sooner than the one that they have. It is replaced if this is left out. */
  ifSooner?: 'ask' | 'replace' | 'extend' | undefined;
}

/** `+30d` counts from the end of what was given by hand or, failing that, of any other time that they have left. */
export async function newEnd(
  tx: Change,
  group: Group,
  who: Holder,
  running: Membership | undefined,
  { duration, expiresAt, ifSooner }: EndInput,
): Promise<Date | null> {
  if (expiresAt) return requireFuture(expiresAt, tx.now, 'expiresAt');
  const typed = ifSooner === 'extend' && !isExtension(duration) ? `+${duration}` : duration;
  if (running || !isExtension(typed)) return parseNewEnd(typed, tx.now, running);
  const [longest] = (await membershipsOf(tx.db, group.id, who.playerId, tx.now))
    .filter(({ accountId, expiresAt: end }) => end && (accountId === null || accountId === who.accountId))
    .sort((a, b) => Number(b.expiresAt) - Number(a.expiresAt));
  return parseNewEnd(typed, tx.now, longest);
}

export interface Shortened {
  name: string;
  from: Date | null;
  to: Date;
}

export function askBeforeShortening(
  group: Group,
  shortened: readonly Shortened[],
  duration: string,
  userIds: readonly string[],
): Question {
  const line = ({ name, from, to }: Shortened): string =>
    `${name} is in ${from ? `until ${utcMinute(from)}` : 'for good'}, and would leave on ${utcMinute(to)}`;
  const extendable = isLength(duration) && shortened.some(({ from }) => from);
  return new Question(
    'ifSooner',
    [
      `This would shorten their time in "${group.name}":`,
      ...bullets(shortened.map(line)),
      ...(extendable ? [`To add to the time that they have left, write +${duration}.`] : []),
    ].join('\n'),
    [
      ...(extendable ? [{ label: `Add ${duration} instead`, value: 'extend' }] : []),
      { label: 'Confirm: shorten it', value: 'replace' },
    ],
    userIds,
  );
}
