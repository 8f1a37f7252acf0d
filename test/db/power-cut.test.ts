import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { startEngine } from '../../src/db/embedded/engine.ts';
import { createStorage } from '../support/database.ts';
import { RecordingDisk } from './recording-disk.ts';

const CUTS = Number(process.env.TEST_POWER_CUTS ?? 2);
const ROWS_IN_COMMIT = 40;

// Each engine here lives for a moment, and optimising it would take longer than the test.
setFlagsFromString('--liftoff-only');

const synced = (folder: string) =>
  startEngine(folder, (cause) => {
    throw new Error(cause);
  });
/** With syncing off, which is also how version 0.1 opened its folder. */
const unsynced = (folder: string) => PGlite.create(folder);

async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'gatehouse-cut-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

async function blankFolder() {
  const storage = await createStorage(null);
  onTestFinished(storage.remove);
  return join(storage.env.DATA_DIR, 'database');
}

const CREATE = `
  create table cut_bans (commit int, n int, reason text, primary key (commit, n));
  create table cut_latest as select 0 as commit`;

/** Each commit adds rows, rewrites some old ones, and counts itself. */
const commit = (pglite: PGlite, number: number) =>
  pglite.exec(`begin;
    insert into cut_bans select ${number}, n, repeat(md5(n::text), 9) from generate_series(1, ${ROWS_IN_COMMIT}) n;
    update cut_bans set reason = reverse(reason) where commit = ${number >> 1};
    update cut_latest set commit = ${number};
    commit`);

/** Commits from `first` on, through checkpoints, new and recycled log files, a vacuum and a rewritten table. */
async function record(disk: RecordingDisk, open: () => Promise<PGlite>, first: number) {
  const acknowledgedAt: number[] = [];
  let openedAt = 0;
  const upkeep = [
    'checkpoint',
    'select pg_switch_wal()',
    'vacuum cut_bans',
    'checkpoint',
    'vacuum full cut_bans',
  ];
  await disk.during(async () => {
    const pglite = await open();
    openedAt = disk.steps.length;
    for (let index = 0; index < 32; index++) {
      await commit(pglite, first + index);
      acknowledgedAt.push(disk.steps.length);
      if (index % 4 === 3) await pglite.exec(upkeep[(index >> 2) % upkeep.length] ?? '');
    }
    await pglite.close();
  });
  return {
    openedAt,
    acknowledgedAt,
    owedAt: (step: number) => first - 1 + acknowledgedAt.filter((at) => at <= step).length,
  };
}

/** Cuts the power at a step, opens what is left, and gives how many commits it holds, each of them whole. */
async function commitsLeft(disk: RecordingDisk, step: number, survives: () => boolean) {
  const copy = await scratchFolder();
  disk.cut(step, copy, survives);
  const pglite = await synced(copy);
  try {
    const [table, , index] = await pglite.exec(`
      select (select commit from cut_latest) as latest, count(*) as rows from cut_bans where length(reason) = 288;
      set enable_seqscan = off;
      select count(*) as rows from cut_bans where commit > 0`);
    const { latest, rows } = table.rows[0];
    expect([rows, index.rows[0].rows]).toEqual([latest * ROWS_IN_COMMIT, latest * ROWS_IN_COMMIT]);
    await commit(pglite, latest + 1);
    return latest;
  } finally {
    await pglite.close();
  }
}

/** Every unsynced sector and name is lost, or else about half of them. */
function losses(seed: number) {
  const tosses = fc.sample(fc.boolean(), { seed, numRuns: 997 });
  let tossed = 0;
  return () => seed % 3 !== 0 && tosses[tossed++ % tosses.length];
}

const randomSteps = (min: number, max: number, numRuns: number) =>
  fc.sample(fc.noBias(fc.integer({ min, max })), { numRuns });

async function withTables(folder: string) {
  const pglite = await unsynced(folder);
  await pglite.exec(CREATE);
  for (let number = 1; number <= 10; number++) await commit(pglite, number);
  return pglite;
}

it('keeps every acknowledged commit wherever the power is cut, in a folder that was closed with syncing off', async () => {
  const folder = await blankFolder();
  await (await withTables(folder)).close();
  const disk = new RecordingDisk(folder, 'unsynced');
  const { acknowledgedAt, owedAt } = await record(disk, () => synced(folder), 11);
  // Most steps fill a new log file with zeros, so the cuts are spread over the commits and then within one.
  const steps = randomSteps(0, acknowledgedAt.length - 1, CUTS).flatMap((index) =>
    randomSteps(acknowledgedAt[index], acknowledgedAt[index + 1] ?? disk.steps.length, 1),
  );
  for (const step of [acknowledgedAt[16], ...steps])
    expect(await commitsLeft(disk, step, losses(step)), `cut at step ${step}`).toBeGreaterThanOrEqual(
      owedAt(step),
    );
}, 600_000);

it('recovers a folder that was killed with syncing off, and survives a cut during that recovery', async () => {
  const [original, folder] = [await blankFolder(), await scratchFolder()];
  const killed = await withTables(original);
  await cp(original, folder, { recursive: true });
  await killed.close();
  const disk = new RecordingDisk(folder, 'synced');
  const before = disk.steps.length;
  const { openedAt, owedAt } = await record(disk, () => synced(folder), 11);
  const isReplay = ({ kind }: { kind: string }, index: number) => kind === 'write' && index >= before;
  const steps = randomSteps(disk.steps.findIndex(isReplay), openedAt, CUTS / 2);
  for (const step of [...steps, disk.steps.length])
    expect(await commitsLeft(disk, step, losses(step)), `cut at step ${step}`).toBeGreaterThanOrEqual(
      owedAt(step),
    );
}, 600_000);

it('loses acknowledged commits in the same test when syncing is off', async () => {
  const folder = await blankFolder();
  await (await withTables(folder)).close();
  const disk = new RecordingDisk(folder, 'synced');
  const { acknowledgedAt, owedAt } = await record(disk, () => unsynced(folder), 11);
  expect(owedAt(acknowledgedAt[16])).toBe(27);
  expect(await commitsLeft(disk, acknowledgedAt[16], () => false)).toBe(10);
});
