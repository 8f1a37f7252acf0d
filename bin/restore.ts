import { type BackupReader, openBackup } from '../src/db/backup/read.ts';
import { restoreBackup } from '../src/db/backup/restore.ts';
import { databaseName, openDatabase } from '../src/db/open.ts';
import { sealedPasswords } from '../src/db/schema.ts';
import { StartupError } from '../src/platform/errors.ts';
import { findKey, keyProblem } from '../src/platform/key.ts';
import type { Settings } from '../src/platform/settings.ts';
import { listOf, plural } from '../src/platform/text.ts';
import { loadSettings } from './env.ts';

export async function restore(path: string): Promise<void> {
  const settings = loadSettings();
  const backup = await openBackup(path);
  await restoreInto(settings, backup).finally(backup.close);
}

async function restoreInto(settings: Settings, backup: BackupReader): Promise<void> {
  const key = await findKey(settings);
  const { db, leases, close } = await openDatabase(settings);
  try {
    // Some running bot always holds this lease.
    if (!(await leases.acquire('sweeps')))
      throw new StartupError('Gatehouse is running on this database: stop it, and restore again.');
    const { rows, leftOut } = await restoreBackup(db, backup);
    console.log(
      `Restored ${plural(rows, 'row')}, as of ${backup.header.createdAt}, into ${databaseName(settings)}.`,
    );
    if (leftOut.length > 0) console.log(`Left out, as not Gatehouse's own: ${listOf(leftOut)}.`);
    console.log(keyProblem(settings, key, await sealedPasswords(db)) ?? 'Gatehouse is ready to start.');
  } finally {
    await close();
  }
}
