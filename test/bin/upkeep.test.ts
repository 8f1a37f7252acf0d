import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { tidyEmbedded } from '../../src/db/upkeep.ts';
import { createSite } from './site.ts';

it("keeps the embedded database's tables and log from growing under steady rewriting", async () => {
  const site = await createSite(null);
  await site.open(async ({ db }) => {
    const number = async (query: string) =>
      Number((await sql<{ n: number }>`select (${sql.raw(query)}) as n`.execute(db)).rows[0]?.n);
    await sql`create table churned as select n, repeat('x', 1500) from generate_series(1, 8000) n`.execute(
      db,
    );
    await sql`create table quiet as select 1 as n`.execute(db);
    const size = await number("pg_relation_size('churned')");
    for (let round = 0; round < 16; round++) {
      await sql`update churned set n = n + 1, repeat = repeat(chr(${sql.lit(97 + round)}), 1500)`.execute(db);
      await tidyEmbedded(db);
    }

    const segments = (await readdir(join(site.dataDir, 'database/pg_wal'))).filter(
      (name) => name.length === 24,
    );
    expect(await number("(pg_current_wal_lsn() - '0/0') / 2 ^ 24"), 'segments written').toBeGreaterThan(12);
    expect(segments.length).toBeLessThanOrEqual(8);
    expect(await number("pg_relation_size('churned')")).toBeLessThan(size * 3);
    expect(await number("select reltuples from pg_class where relname = 'churned'")).toBe(8000);
    expect(await number("select vacuum_count from pg_stat_user_tables where relname = 'quiet'")).toBe(0);
  });
});
