import { json } from './sql.ts';
import type { Db } from './tables.ts';

/** What is kept about the whole installation. */
interface State {
  /** The instance admins, as of the last login to Discord. */
  admins: string[];
  /** When the logins to Discord made so far will have been paid off, in milliseconds since 1970. */
  loginsPaidAt: number;
  /** Whether the last login to Discord had to do without the Server Members intent. */
  membersIntentOff: boolean;
}

export async function readState<Key extends keyof State>(db: Db, key: Key): Promise<State[Key] | undefined> {
  const row = await db.selectFrom('instanceState').select('value').where('key', '=', key).executeTakeFirst();
  return row?.value as State[Key] | undefined;
}

export async function writeState<Key extends keyof State>(
  db: Db,
  key: Key,
  value: State[Key],
): Promise<void> {
  await db
    .insertInto('instanceState')
    .values({ key, value: json(value) })
    .onConflict((row) => row.column('key').doUpdateSet({ value: json(value) }))
    .execute();
}
