import type { Adapter } from '../../adapters/adapter.ts';
import type { Row } from '../db/tables.ts';
import { HOUR, later, MINUTE } from '../platform/clock.ts';
import { utcMinute } from '../platform/text.ts';

export type LockOut = NonNullable<Adapter['lockOut']>;
export type RefusedLogin = Omit<Row<'refusedLogins'>, 'consoleDigest'>;

/** A login that we want to make at one console. */
export interface Attempt extends Pick<RefusedLogin, 'passwordDigest'> {
  typedAs: string;
  /** The console took this password the last time that it was sent. */
  accepted: boolean;
  /** Staff want it tried now. */
  asked: boolean;
  now: Date;
}

/** Why a login is not made. `retryAt` is null when it waits for staff to type a password. */
export interface Hold {
  why: string;
  retryAt: Date | null;
  /** Staff are asked to type the same password again, to show that they have checked it. */
  needsRetyping?: true;
}

/** Tries that we never spend unasked on a refused password, so that staff can still mistype a new one. */
const SPARE_TRIES = 2;

/** Undefined if the login may be made, given the passwords that this console has refused. */
export function holdOf(
  lockOut: LockOut,
  refused: readonly RefusedLogin[],
  attempt: Attempt,
): Hold | undefined {
  const { failures, ms } = lockOut;
  const counted = refused.filter(({ refusals }) => refusals > 0);
  const triesLeft = counted.reduce((left, { refusals }) => left - refusals, failures);
  const own = refused.find(({ passwordDigest }) => passwordDigest === attempt.passwordDigest);
  const retyped = !!own && own.typedAs !== attempt.typedAs;

  const openAt = afterLockOut(
    lockOut,
    new Date(Math.max(0, ...counted.map(({ lastAt }) => lastAt.getTime()))),
  );
  if (triesLeft <= 0 && openAt > attempt.now) {
    const why = `After ${failures} wrong passwords the game has shut this machine out, and refuses the right one too. Gatehouse sends none until ${utcMinute(openAt)}.`;
    return { why, retryAt: openAt };
  }
  if (attempt.accepted || own?.typedAs === null) return undefined;
  if (!own?.refusals) {
    if (triesLeft > 1 || retyped) return undefined;
    const why = `This password has not been tried, since the game has refused so many that one more wrong one would shut this machine out, perhaps for good. Check it letter by letter, then type it again with /server edit.`;
    return { why, retryAt: null, needsRetyping: true };
  }

  const held = (next: string, retryAt: Date | null): Hold => ({
    why: `The game shuts out an address after ${failures} wrong passwords, so Gatehouse ${next}.`,
    retryAt,
  });
  if (triesLeft <= 1)
    return held(
      'will not try this one again. Type the right one with /server edit. If this one is right, give the game a new one',
      null,
    );
  if (retyped && later(own.lastAt, ms) <= attempt.now) return undefined;
  if (triesLeft <= SPARE_TRIES)
    return held(
      `has stopped trying this one. Type the password with /server edit. If it is right, check that the game has not banned this machine's address`,
      null,
    );
  const isFirstRetry = triesLeft === failures - 1;
  const retryAt = isFirstRetry ? afterLockOut(lockOut, own.lastAt) : later(own.lastAt, Math.max(HOUR, ms));
  if (retryAt <= attempt.now || (attempt.asked && isFirstRetry)) return undefined;
  return held(
    `tries this one again only at ${utcMinute(retryAt)}. Another, typed with /server edit, is tried at once`,
    retryAt,
  );
}

/** The right password is refused too while an address is shut out, which another program here may have caused. */
const afterLockOut = ({ ms }: LockOut, refusedAt: Date): Date => later(refusedAt, ms + MINUTE);
