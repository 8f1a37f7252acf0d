import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { App } from '../src/db/app.ts';
import { backupsFolder } from '../src/db/backup/automatic.ts';
import { refuseToReplace, saveFile, UNFINISHED } from '../src/db/backup/save-file.ts';
import { writeBackup } from '../src/db/backup/write.ts';
import { askHolder } from '../src/db/folder-lock.ts';
import { appliedMigrations } from '../src/db/migrate.ts';
import { databaseExists, databaseName, openDatabase } from '../src/db/open.ts';
import { StartupError } from '../src/platform/errors.ts';
import { keyFile } from '../src/platform/key.ts';
import type { Settings } from '../src/platform/settings.ts';
import { loadSettings } from './env.ts';

export async function backup(path: string): Promise<void> {
  const settings = loadSettings();
  refuseToReplace(path);
  const made = settings.databaseUrl ? undefined : await askHolder(settings.dataDir, 'backup');
  if (typeof made === 'string') await collect(join(await backupsFolder(settings.dataDir), made), path);
  else await backUpDirectly(settings, path);
  console.log(`Backed up ${databaseName(settings)} to ${path}.`);
  console.log(
    `The key to the game servers' passwords is not in it: keep a copy of ${settings.secretKey ? 'SECRET_KEY' : keyFile(settings)} as well, in another place.`,
  );
}

/** Runs in the bot, and gives a file's name. Going by way of a file, a slow disk elsewhere never holds the bot up. */
export async function backUpForCaller({ db, settings, clock }: App): Promise<string> {
  const name = `${randomUUID()}${UNFINISHED}`;
  await writeBackup(db, join(await backupsFolder(settings.dataDir), name), clock.now());
  return name;
}

async function collect(made: string, path: string): Promise<void> {
  try {
    await saveFile(path, (file) => pipeline(createReadStream(made), file));
  } finally {
    await rm(made, { force: true });
  }
}

async function backUpDirectly(settings: Settings, path: string): Promise<void> {
  const nothing = new StartupError(
    `There is nothing to back up, as Gatehouse has never run on ${databaseName(settings)}: run this in the bot's own folder, or set DATA_DIR or DATABASE_URL as they are for the bot.`,
  );
  if (!databaseExists(settings)) throw nothing;
  const database = await openDatabase(settings);
  try {
    if ((await appliedMigrations(database.db)).length === 0) throw nothing;
    await writeBackup(database.db, path, new Date());
  } finally {
    await database.close();
  }
}
