import { sql } from 'kysely';
import { beforeAll, expect, onTestFinished } from 'vitest';
import type { Database } from '../../src/db/database.ts';
import { migrate } from '../../src/db/migrate.ts';
import { openDatabase } from '../../src/db/open.ts';
import { createStorage, type Storage } from './database.ts';
import { World, type WorldOptions } from './world.ts';

export { DAY, HOUR, MINUTE, SECOND } from '../../src/platform/clock.ts';
export { eosId, steamId } from './games/ids.ts';

const ERROR_LEVEL = 50;

/** Opening a database is slow, so a worker's tests share one. It is emptied between them, and goes with the run. */
let shared: Promise<{ storage: Storage; database: Database }> | undefined;

function sharedDatabase() {
  shared ??= createStorage().then(async (storage) => {
    const database = await openDatabase({
      dataDir: storage.env.DATA_DIR,
      databaseUrl: storage.env.DATABASE_URL,
    });
    await migrate(database.db);
    return { storage, database };
  });
  return shared;
}

// Opening it must not count against the time limit of whichever test comes first.
beforeAll(async () => {
  await sharedDatabase();
});

async function emptyDatabase() {
  const opened = await sharedDatabase();
  await sql`with emptied as (delete from orgs) delete from instance_state`.execute(opened.database.db);
  return opened;
}

/**
 * Starts the bot for this test. The test fails afterwards if the bot broke one of Discord's limits, logged an
 * error that `allowErrors` does not match, or let a password or its token out.
 */
export async function startWorld(options: WorldOptions & { allowErrors?: RegExp } = {}) {
  const starting = emptyDatabase().then(({ storage, database }) => World.start(storage, options, database));
  // Registered before the start ends: a bot that outlived a timed-out test would work on the next test's data.
  onTestFinished(async () => {
    const world = await starting.catch(() => undefined);
    if (!world) return;
    const audit = await world.db
      .selectFrom('audit')
      .select('details')
      .execute()
      .finally(() => world.stop());
    expect(world.discord.violations).toEqual([]);
    expect(
      world.logs.filter(({ level, msg }) => level >= ERROR_LEVEL && !options.allowErrors?.test(msg)),
    ).toEqual([]);
    const output = JSON.stringify([world.logs, audit]) + world.discord.everythingSent();
    for (const secret of [world.discord.token, ...world.sims.map(({ password }) => password)]) {
      if (secret) expect(output.includes(secret), 'a secret got out').toBe(false);
    }
  });
  return starting;
}
