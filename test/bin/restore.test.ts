import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { upgrade } from '../../bin/migrate.ts';
import { migrations } from '../../migrations/index.ts';
import { takeAutomaticBackup } from '../../src/db/backup/automatic.ts';
import { openBackup } from '../../src/db/backup/read.ts';
import { restoreBackup } from '../../src/db/backup/restore.ts';
import { writeBackup } from '../../src/db/backup/write.ts';
import { appliedMigrations, migrate, rebuildSchema } from '../../src/db/migrate.ts';
import { firstUsedTable } from '../../src/db/schema.ts';
import type { Db } from '../../src/db/tables.ts';
import { parseSettings } from '../../src/platform/settings.ts';
import { createSite } from './site.ts';

const NOW = new Date('2030-01-01T00:00:00Z');
const AWKWARD = 'a "quote", \\N, {b,c}\n\t\u2028 Читы 🙂';

const restore = async (db: Db, path: string) => restoreBackup(db, await openBackup(path));
const textOf = async (path: string) => String(gunzipSync(await readFile(path)));

async function fill(db: Db, auditRows: number) {
  await sql`
    with org as (
      insert into orgs (guild_id, name, owner_id, guild_owner_id, revision, created_at)
      values ('1', 'Night Owls', '2', '2', 9007199254740993, '2029-03-04 05:06:07.123456+02') returning id
    ), upload as (
      insert into imports (org_id, file_name, status, file, options, summary, created_at)
      select id, '', 'preview', '\\x00ff0a', 'null', '{"n": 1.10}', now() from org
    )
    insert into audit (org_id, source, action, resource_type, resource_id, subjects, details, created_at)
    select id, 'discord', ${AWKWARD}, 'org', n, array[${AWKWARD}, 'NULL', ''], '{}', now()
    from org, generate_series(1, ${auditRows}::int) n`.execute(db);
}

/** A database as the first migration alone left it, with data. */
async function makeOld(db: Db) {
  await migrate(db);
  await db
    .withoutPlugins()
    .transaction()
    .execute((tx) => rebuildSchema(tx, ['0001-orgs']));
  await fill(db, 1);
}

it('brings back no dashboard session or sign-in link', async () => {
  const [first, second] = [await createSite(), await createSite()];
  const path = join(first.cwd, 'a');
  await first.open(async ({ db }) => {
    await migrate(db);
    await fill(db, 1);
    await sql`
      insert into web_sessions (org_id, discord_id, username, hash, signed_in_at, last_used_at, expires_at)
      select id, '2', 'boss', hash, at, now(), now() + interval '1 day'
      from orgs, (values ('link', null), ('session', now())) as kinds (hash, at)`.execute(db);
    await writeBackup(db, path, NOW);
  });
  await second.open(async ({ db }) => {
    expect(await restore(db, path)).toEqual({ rows: 3, leftOut: [] });
    expect(await db.selectFrom('webSessions').select('id').execute()).toEqual([]);
  });
});

it('carries every value and sequence from the embedded database to another, and back', async () => {
  const [first, second, third] = [await createSite(null), await createSite(), await createSite(null)];
  const path = (name: string) => join(first.cwd, name);
  await first.open(async ({ db }) => {
    await migrate(db);
    await fill(db, 4_500);
    await sql`delete from audit where id > 4400`.execute(db);
    await writeBackup(db, path('a'), NOW);
  });
  await second.open(async ({ db }) => {
    expect(await restore(db, path('a'))).toEqual({ rows: 4_402, leftOut: [] });
    await writeBackup(db, path('b'), NOW);
  });
  await third.open(async ({ db }) => {
    await restore(db, path('b'));
    await writeBackup(db, path('c'), NOW);
    const row = await db.selectFrom('audit').selectAll().executeTakeFirstOrThrow();
    expect(row).toMatchObject({ action: AWKWARD, subjects: [AWKWARD, 'NULL', ''] });
    const next = db.insertInto('audit').values({ ...row, id: undefined, details: '{}' });
    expect(await next.returning('id').execute()).toEqual([{ id: 4_501 }]);
    await db.deleteFrom('orgs').execute();
    expect(await firstUsedTable(db), 'the foreign keys are back').toBeUndefined();
  });
  expect(await textOf(path('a'))).toMatch(
    /"\\\\x00ff0a".*"9007199254740993".*"2029-03-04 03:06:07\.123456\+00"/s,
  );
  expect(await textOf(path('c'))).toBe(await textOf(path('a')));
});

it('holds one moment, however much is written meanwhile', async () => {
  const site = await createSite();
  const path = join(site.cwd, 'busy');
  await site.open(async ({ db }) => {
    await migrate(db);
    await fill(db, 1);
    let done = false;
    const backingUp = writeBackup(db, path, NOW).finally(() => {
      done = true;
    });
    // Each statement adds a row to an early table and to a late one.
    while (!done) {
      await sql`
        with tag as (insert into tags (org_id, name) select id, 'tag ' || gen_random_uuid() from orgs returning *)
        insert into api_keys (org_id, name, level, hash, created_by_id, created_at)
        select org_id, 'key ' || id, 'viewer', id, '2', now() from tag`.execute(db);
    }
    await backingUp;
  });
  const text = await textOf(path);
  expect(text.split('"tag ').length).toBe(text.split('"key ').length);
});

it('restores nothing from a file that is cut short, newer or foreign, and migrates an older one', async () => {
  const [source, target] = [await createSite(), await createSite()];
  const good = join(source.cwd, 'good');
  await source.open(async ({ db }) => {
    await makeOld(db);
    await writeBackup(db, good, NOW);
  });
  const text = await textOf(good);
  const bad: [Buffer | string, RegExp][] = [
    [(await readFile(good)).subarray(0, -4), /cut short/],
    [gzipSync(text.replace(/.*\n$/, '')), /cut short/],
    [gzipSync(text.replace(/^\[.*\n/m, '')), /cut short/],
    [gzipSync(text.replace('"version":1', '"version":2')), /newer Gatehouse \(its format is version 2/],
    [
      gzipSync(text.replace('"0001-orgs"', '"0001-orgs","9999-later"')),
      /newer Gatehouse \(it has migration 9999/,
    ],
    [gzipSync(text.replace('"Night Owls"', '""')), /does not fit/],
    [gzipSync('name,reason\n'), /not a Gatehouse backup/],
    ['name,reason\n', /not a Gatehouse backup/],
    ['', /cut short|not a Gatehouse backup/],
  ];
  await target.open(async ({ db }) => {
    for (const [bytes, why] of bad) {
      await writeFile(join(source.cwd, 'bad'), bytes);
      await expect(restore(db, join(source.cwd, 'bad'))).rejects.toThrow(why);
      expect(await firstUsedTable(db)).toBeUndefined();
    }
    expect((await restore(db, good)).rows).toBe(3);
    expect(await appliedMigrations(db)).toEqual(Object.keys(migrations));
    expect(await db.selectFrom('orgs').select('name').execute()).toEqual([{ name: 'Night Owls' }]);
  });
});

it('backs the embedded database up before a migration, once a day, and keeps the last seven', async () => {
  const site = await createSite(null);
  const folder = join(site.dataDir, 'backups');
  await site.open(async (database) => {
    const daily = (day: number) =>
      takeAutomaticBackup(database.db, site.dataDir, new Date(Date.UTC(2030, 0, day)), 'daily');
    expect(await daily(1), 'an empty database').toBeUndefined();
    await makeOld(database.db);
    await upgrade(database, parseSettings(site.env), NOW);
    const before = await textOf(join(folder, '2030-01-01-before-0002-players-and-servers.jsonl.gz'));
    expect(before).toMatch(/"migrations":\["0001-orgs"\].*Night Owls/s);

    await writeFile(join(folder, 'mine.jsonl.gz'), '');
    for (let day = 1; day <= 9; day++) await daily(day);
    expect(await daily(9)).toBeUndefined();
  });
  const kept = [3, 4, 5, 6, 7, 8, 9].map((day) => `2030-01-0${day}-daily.jsonl.gz`);
  expect((await readdir(folder)).sort()).toEqual([...kept, 'mine.jsonl.gz']);

  const { bot } = await site.start();
  await bot.printed(/Backed up to .*-daily\.jsonl\.gz/);
});
