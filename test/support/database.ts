import { randomBytes } from 'node:crypto';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

/** A PostgreSQL server in which the tests may make databases. Without one they run on the embedded database. */
export const postgresUrl = process.env.TEST_DATABASE_URL;

async function administer(url: string, statement: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(statement);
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
  const dataDir = await mkdtemp(join(tmpdir(), 'gatehouse-'));
  const removeFolder = () => rm(dataDir, { recursive: true, force: true });
  if (!serverUrl) {
    // Making an embedded database takes seconds, so the suite makes one and copies it.
    const blank = process.env.TEST_BLANK_DATABASE;
    if (blank) await cp(blank, join(dataDir, 'database'), { recursive: true });
    return { env: { DATA_DIR: dataDir }, remove: removeFolder };
  }
  const name = `gatehouse_${randomBytes(6).toString('hex')}`;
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
