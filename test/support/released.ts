import { sql } from 'kysely';
import { KNOWN_MIGRATIONS, migrate, rebuildSchema } from '../../src/db/migrate.ts';
import type { Db } from '../../src/db/tables.ts';
import { createSite } from '../bin/site.ts';

const RELEASED_MIGRATIONS = KNOWN_MIGRATIONS.slice(0, 4);

/** Runs the statements on the released schema, migrates to today's, and gives the database to `check`. */
export async function afterUpgrade(statements: string[], check: (db: Db) => Promise<void>) {
  await (await createSite()).open(async ({ db }) => {
    await migrate(db);
    await db
      .withoutPlugins()
      .transaction()
      .execute(async (tx) => {
        await rebuildSchema(tx, RELEASED_MIGRATIONS);
        for (const statement of statements) await sql.raw(statement).execute(tx);
      });
    await migrate(db);
    await check(db);
  });
}
