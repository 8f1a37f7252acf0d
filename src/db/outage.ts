import { sql } from 'kysely';
import { SECOND, within } from '../platform/clock.ts';
import { errorCode, messageOf } from '../platform/errors.ts';
import type { Db } from './tables.ts';

export const DATABASE_DOWN =
  'The database cannot be reached just now. Bans and lists stay as they are. Try again in a minute, and tell whoever runs the bot if it goes on.';

/** SQLSTATEs for a lost or abandoned connection and for a server that is stopping or starting, then the socket's own codes. */
const CODES =
  /^(08...|25P03|57P0.|53300|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOST(UNREACH|DOWN)|ENET(UNREACH|DOWN)|ENOTFOUND|EAI_AGAIN)$/;
/** What `pg` says when it has no code to give. */
const MESSAGES =
  /Connection terminated|not queryable|timeout exceeded when trying to connect|timeout expired|Query read timeout/;

export function isDatabaseOutage(error: unknown): boolean {
  return CODES.test(errorCode(error) ?? '') || MESSAGES.test(messageOf(error));
}

export async function databaseAnswers(db: Db): Promise<boolean> {
  return Boolean(await within(5 * SECOND, sql`select 1`.execute(db)).catch(() => undefined));
}
