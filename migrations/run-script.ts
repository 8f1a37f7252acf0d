import { type Kysely, sql } from 'kysely';

/** Runs the statements one at a time, since a prepared statement holds only one. Each ends its line with `;`. */
export async function runScript(db: Kysely<unknown>, script: string): Promise<void> {
  for (const statement of script.split(/;\n/)) {
    if (statement.trim()) await sql.raw(statement).execute(db);
  }
}
