import { sql } from 'kysely';
import { type Connection, GameError } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { Db } from '../db/tables.ts';
import { DAY, later } from '../platform/clock.ts';
import { hashToken } from '../platform/secrets.ts';
import { earlierConnectedTo, twinMessage } from '../servers/twins.ts';
import { type Attempt, type Hold, holdOf, type LockOut, type RefusedLogin } from './lock-out-plan.ts';
import type { Round } from './round.ts';

// Some games shut this machine out after a few wrong passwords, however far apart. So they are counted by the
// console's address: every process, community and doctor draws on one allowance, and removing a server resets nothing.

/** Longer than the month between the updates that force such a game to restart. */
const REMEMBERED_MS = 35 * DAY;
const NOT_ACCEPTED = 'The server did not accept the password.';

/** A password that the game refused, or that was not sent for fear of a lock-out. */
export class RefusedPassword extends GameError {
  /** Null when only typing a password will have one tried. */
  readonly retryAt: Date | null;

  constructor(said: string, hold: Hold) {
    super('password', `${said} ${hold.why}`.trim());
    this.retryAt = hold.retryAt;
  }
}

/** Runs `logIn` unless that risks a lock-out, and counts a refusal. `asked` is set when staff want it tried now. */
export async function withinLockOut(
  round: Pick<Round, 'app' | 'server'>,
  { address, password, asked }: { address: string; password: string; asked: boolean },
  logIn: () => Promise<Connection>,
): Promise<Connection> {
  const { app, server } = round;
  const { lockOut } = adapterFor(server.game);
  if (!lockOut) return logIn();
  // This one could only turn out to be its twin, and a wrong password would shut them both out.
  const original = await earlierConnectedTo(app.db, address, server);
  if (original) throw new GameError('refused', twinMessage(server, original));

  const consoleDigest = app.vault.digest(address);
  const passwordDigest = app.vault.digest(`${address} ${password}`);
  const attempt: Attempt = {
    passwordDigest,
    typedAs: hashToken(server.password ?? ''),
    accepted: server.acceptedPassword === passwordDigest,
    asked,
    now: app.clock.now(),
  };
  const before = await takeTry(app.db, lockOut, consoleDigest, attempt);
  const own = before.find((row) => row.passwordDigest === passwordDigest);
  const noteAccepted = (acceptedPassword: string | null): Promise<unknown> =>
    app.db.updateTable('servers').set({ acceptedPassword }).where('id', '=', server.id).execute();

  const connection = await logIn().catch(async (error: unknown) => {
    if (!(error instanceof GameError) || error.kind !== 'password' || error.guessed) {
      await store(app.db, consoleDigest, passwordDigest, own);
      throw error;
    }
    const refused = oneMore(own, attempt);
    await store(app.db, consoleDigest, passwordDigest, refused);
    if (attempt.accepted) await noteAccepted(null);
    const after = [...before.filter((row) => row !== own), refused];
    const hold = holdOf(lockOut, after, { ...attempt, accepted: false, asked: false });
    throw hold ? new RefusedPassword(error.message, hold) : error;
  });
  try {
    await store(app.db, consoleDigest, passwordDigest, own && { ...own, typedAs: null });
    if (!attempt.accepted) await noteAccepted(passwordDigest);
    if (before.length > 0) await forgetBeforeRestart(app.db, consoleDigest, connection);
    return connection;
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/**
 * Gives what the console has refused so far, or throws if the login must wait. A password that may be wrong is
 * counted before it is sent, so that neither a crash nor another process can make a try go uncounted.
 */
async function takeTry(
  db: Db,
  lockOut: LockOut,
  consoleDigest: string,
  attempt: Attempt,
): Promise<RefusedLogin[]> {
  const { passwordDigest, typedAs, now } = attempt;
  const { refused, own, hold } = await db.transaction().execute(async (tx) => {
    await sql`select pg_advisory_xact_lock(hashtextextended(${consoleDigest}, 0))`.execute(tx);
    await tx.deleteFrom('refusedLogins').where('lastAt', '<', later(now, -REMEMBERED_MS)).execute();
    const refused = await tx
      .selectFrom('refusedLogins')
      .selectAll()
      .where('consoleDigest', '=', consoleDigest)
      .execute();
    const own = refused.find((row) => row.passwordDigest === passwordDigest);
    const hold = holdOf(lockOut, refused, attempt);
    if (hold?.needsRetyping)
      await store(tx, consoleDigest, passwordDigest, { refusals: 0, lastAt: now, typedAs });
    if (!hold && !attempt.accepted) await store(tx, consoleDigest, passwordDigest, oneMore(own, attempt));
    return { refused, own, hold };
  });
  if (hold) throw new RefusedPassword(own?.refusals && own.typedAs ? NOT_ACCEPTED : '', hold);
  return refused;
}

function oneMore(own: RefusedLogin | undefined, { passwordDigest, typedAs, now }: Attempt): RefusedLogin {
  return { passwordDigest, refusals: (own?.refusals ?? 0) + 1, lastAt: now, typedAs };
}

/** Writes what is known of one password at one console. Undefined forgets it. */
async function store(
  db: Db,
  consoleDigest: string,
  passwordDigest: string,
  known: Omit<RefusedLogin, 'passwordDigest'> | undefined,
): Promise<void> {
  const key = { consoleDigest, passwordDigest };
  const query = known
    ? db
        .insertInto('refusedLogins')
        .values({ ...known, ...key })
        .onConflict((row) => row.columns(['consoleDigest', 'passwordDigest']).doUpdateSet(known))
    : db.deleteFrom('refusedLogins').where((eb) => eb.and(key));
  await query.execute();
}

/** A success does not reset the game's count, but its restart does. */
async function forgetBeforeRestart(db: Db, consoleDigest: string, connection: Connection): Promise<void> {
  const startedAt = await connection.startedAt?.();
  if (!startedAt) return;
  await db
    .deleteFrom('refusedLogins')
    .where('consoleDigest', '=', consoleDigest)
    .where('lastAt', '<', startedAt)
    .execute();
}
