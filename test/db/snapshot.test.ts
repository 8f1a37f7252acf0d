import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { withSlicedSnapshot } from '../../src/db/backup/sliced-snapshot.ts';
import { type Snapshot, withTransactionSnapshot } from '../../src/db/backup/snapshot.ts';
import { writeBackup } from '../../src/db/backup/write.ts';
import type { Db } from '../../src/db/tables.ts';
import { tidyEmbedded } from '../../src/db/upkeep.ts';
import { createSite } from '../bin/site.ts';

const TABLES = `
  create table owners (id int primary key, note text, tags text[], twice int generated always as (id * 2) stored);
  create table uploads (owner int references owners on delete cascade, file bytea, at timestamptz, more jsonb);
  insert into owners select n, repeat('"a", (b)\\', n % 9), array['NULL', null, ''] from generate_series(1, 4000) n;
  insert into uploads select n * 300, convert_to(string_agg(md5(m::text), ''), 'utf8'), now(), '{"n": 1.10}'
    from generate_series(1, 12) n, generate_series(1, 400) m group by n`;

async function run(db: Db, statements: string) {
  for (const statement of statements.split(';')) await sql.raw(statement).execute(db);
}

async function linesOf({ tables, rowsOf }: Snapshot, betweenSlices = async () => {}) {
  const lines: string[] = [];
  for (const table of tables.filter(({ name }) => ['owners', 'uploads'].includes(name))) {
    for await (const slice of rowsOf(table)) {
      lines.push(...slice);
      await betweenSlices();
    }
  }
  return lines.sort();
}

const triggers = async (db: Db) =>
  (await sql`select from pg_trigger where tgname like 'gatehouse%'`.execute(db)).rows.length;

it('reads one moment of the embedded database while rows are changed, removed and vacuumed between slices', async () => {
  const site = await createSite(null);
  await site.open(async (database) => {
    const db = database.db.withoutPlugins();
    await run(db, TABLES);
    let before: string[] = [];
    await withTransactionSnapshot(db, async (snapshot) => {
      before = await linesOf(snapshot);
    });
    expect(before).toHaveLength(4_012);

    let round = 0;
    const churn = async () => {
      round += 1;
      await run(
        db,
        `
        update owners set note = 'changed' where id % 7 = ${round % 7};
        delete from owners where id % 11 = ${round % 11} and ${round} < 5;
        update uploads set file = 'gone' where owner = ${3_900 - round * 300};
        vacuum owners, uploads;
        insert into owners select n, 'new' from generate_series(${round * 500}, ${round * 500 + 600}) n
          on conflict (id) do update set tags = null`,
      );
      if (round !== 2) return;
      const undone = db.transaction().execute((tx) => run(tx, 'delete from owners; select 1 / 0'));
      await expect(undone).rejects.toThrow(/division/);
    };
    await withSlicedSnapshot(db, async (snapshot) => {
      await churn();
      await withSlicedSnapshot(db, churn);
      await tidyEmbedded(db);
      expect(await linesOf(snapshot, async () => (round < 10 ? churn() : undefined))).toEqual(before);
    });
    expect(round).toBe(10);
    expect(await triggers(db)).toBe(0);

    const truncating = withSlicedSnapshot(db, async (snapshot) => {
      await run(db, 'truncate uploads');
      await linesOf(snapshot);
    });
    await expect(truncating).rejects.toThrow(/uploads table was rewritten/);

    const stopped = writeBackup(database.db, join(site.cwd, 'stopped'), new Date(), AbortSignal.abort());
    await expect(stopped).rejects.toMatchObject({ code: 'ABORT_ERR' });
    expect([await readdir(site.cwd), await triggers(db)]).toEqual([[], 0]);

    // As if the process had been killed in the middle of a backup.
    await new Promise((begun) => void withSlicedSnapshot(db, () => new Promise(begun)));
    expect(await triggers(db)).toBeGreaterThan(0);
  });
  expect(await site.open(({ db }) => triggers(db))).toBe(0);
});
