import { randomBytes } from 'node:crypto';
import { existsSync, statfsSync } from 'node:fs';
import { cp, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

/** A PostgreSQL server in which the tests may make databases. Without one they run on the embedded database. */
export const postgresUrl = process.env.TEST_DATABASE_URL;

/** Begins the name of each folder and database of this run, so that its end can find those that are left. */
const prefix = () => `gatehouse_${process.env.TEST_RUN_ID ?? 'script'}_`;

const MEMORY = '/dev/shm';
const ROOM_NEEDED = 4 * 2 ** 30;

/** The suite keeps its folders in memory where there is room: on a disk, syncing and removing them takes long. */
export function roomyMemoryFolder() {
  const free = existsSync(MEMORY) ? statfsSync(MEMORY) : undefined;
  return free && free.bavail * free.bsize > ROOM_NEEDED ? MEMORY : undefined;
}

const parentFolder = () => process.env.TEST_STORAGE_FOLDER ?? tmpdir();

async function administer(url: string, statement: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}

export interface Storage {
  /** The settings that point the bot at it. */
  env: { DATA_DIR: string; DATABASE_URL?: string };
  remove(): Promise<void>;
}

/** An empty data folder and, given a server, an empty database in it. */
export async function createStorage(serverUrl: string | null | undefined = postgresUrl): Promise<Storage> {
  const dataDir = await mkdtemp(join(parentFolder(), prefix()));
  const removeFolder = () => rm(dataDir, { recursive: true, force: true });
  if (!serverUrl) {
    // Making an embedded database takes seconds, so the suite makes one and copies it.
    const blank = process.env.TEST_BLANK_DATABASE;
    if (blank) await cp(blank, join(dataDir, 'database'), { recursive: true });
    return { env: { DATA_DIR: dataDir }, remove: removeFolder };
  }
  const name = `${prefix()}${randomBytes(6).toString('hex')}`;
  await administer(serverUrl, `create database ${name}`);
  const url = new URL(serverUrl);
  url.pathname = name;
  return {
    env: { DATA_DIR: dataDir, DATABASE_URL: url.href },
    async remove() {
      await administer(serverUrl, `drop database ${name} with (force)`);
      await removeFolder();
    },
  };
}

/** Removes all the storage that this run still has, such as each worker's shared database. */
export async function removeRunStorage() {
  for (const name of await readdir(parentFolder())) {
    if (name.startsWith(prefix()))
      await rm(join(parentFolder(), name), { recursive: true, force: true, maxRetries: 5 });
  }
  if (!postgresUrl) return;
  const left = await administer(
    postgresUrl,
    `select datname from pg_database where datname ^@ '${prefix()}'`,
  );
  for (const { datname } of left) await administer(postgresUrl, `drop database ${datname} with (force)`);
}
