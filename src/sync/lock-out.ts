import { sql } from 'kysely';
import { type Adapter, GameError } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { Server } from '../db/tables.ts';
import { DAY, HOUR, later, MINUTE } from '../platform/clock.ts';
import { hashToken } from '../platform/secrets.ts';
import { utcMinute } from '../platform/text.ts';
import type { Round } from './round.ts';

// Some games shut an address out after a few wrong passwords, however far apart. The count is on the server's row,
// so that restarts, tests and the doctor all draw on one allowance.

type LockOut = NonNullable<Adapter['lockOut']>;
type Attempt = Pick<Round, 'app' | 'server'>;

/** Tries that we never spend on a refused password, so that staff can still mistype a new one. */
const SPARE_TRIES = 2;

/** A password that the game refused. `retryAt` is null when only typing it again will have it tried. */
export class RefusedPassword extends GameError {
  readonly retryAt: Date | null;

  constructor(said: string, { failures }: LockOut, retryAt: Date | null) {
    const next = retryAt
      ? `tries this one again only at ${utcMinute(retryAt)}. One typed with /server edit is tried at once`
      : 'has stopped trying this one. Type the password with /server edit';
    super(
      'password',
      `${said} The game shuts out an address after ${failures} wrong passwords, so Gatehouse ${next}.`,
    );
    this.retryAt = retryAt;
  }
}

/** The right password is refused too while an address is shut out, so the first retry comes just after that would end. */
function retryTime({ failures, ms }: LockOut, count: number, lastAt: Date): Date | null {
  if (count >= failures - SPARE_TRIES) return null;
  return later(lastAt, count === 1 ? ms + MINUTE : Math.max(HOUR, ms));
}

/** Runs `logIn` unless that risks a lock-out, and counts a refusal. When staff have `asked`, the first retry is not held. */
export async function withinLockOut<Result>(
  { app, server }: Attempt,
  asked: boolean,
  logIn: () => Promise<Result>,
): Promise<Result> {
  const { lockOut } = adapterFor(server.game);
  if (!lockOut) return logIn();
  const { wrongLogins, wrongLoginAt, wrongLoginHash } = server;
  const hash = hashToken(server.password ?? '');
  if (wrongLoginAt && wrongLoginHash === hash) {
    const retryAt = retryTime(lockOut, wrongLogins, wrongLoginAt);
    const due = retryAt && (retryAt <= app.clock.now() || (asked && wrongLogins === 1));
    if (!due) throw new RefusedPassword('The server did not accept the password.', lockOut, retryAt);
  }

  const row = app.db.updateTable('servers').where('id', '=', server.id);
  try {
    const result = await logIn();
    if (wrongLoginAt) await row.set(afterSuccess(server, app.clock.now())).execute();
    return result;
  } catch (error) {
    if (!(error instanceof GameError) || error.kind !== 'password' || error.guessed) throw error;
    const now = app.clock.now();
    await row.set({ wrongLogins: sql`wrong_logins + 1`, wrongLoginAt: now, wrongLoginHash: hash }).execute();
    throw new RefusedPassword(error.message, lockOut, retryTime(lockOut, wrongLogins + 1, now));
  }
}

/** A success does not reset the game's count. Its restart does, and we suppose one a day. */
function afterSuccess(
  { wrongLoginAt }: Server,
  now: Date,
): Partial<Pick<Server, 'wrongLogins' | 'wrongLoginAt' | 'wrongLoginHash'>> {
  const recent = wrongLoginAt && later(wrongLoginAt, DAY) > now;
  return { wrongLoginHash: null, ...(!recent && { wrongLogins: 0, wrongLoginAt: null }) };
}
