import { createHash } from 'node:crypto';
import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import { migrations } from '../../migrations/index.ts';

/** A hash of the SQL that each migration sends, so that its comments and layout may still change. */
export async function migrationHashes() {
  const hashes: Record<string, string> = {};
  for (const [name, migration] of Object.entries(migrations)) {
    const hash = createHash('sha256');
    const db = new Kysely({
      dialect: {
        createAdapter: () => new PostgresAdapter(),
        createDriver: () => new DummyDriver(),
        createIntrospector: (db) => new PostgresIntrospector(db),
        createQueryCompiler: () => new PostgresQueryCompiler(),
      },
      log: ({ query }) => void hash.update(JSON.stringify([query.sql, query.parameters])),
    });
    await migration.up(db);
    hashes[name] = hash.digest('hex');
  }
  return hashes;
}
