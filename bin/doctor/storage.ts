import { randomBytes } from 'node:crypto';
import { askHolder } from '../../src/db/folder-lock.ts';
import { pendingMigrations } from '../../src/db/migrate.ts';
import { databaseExists, databaseName, openDatabase } from '../../src/db/open.ts';
import { sealedPasswords } from '../../src/db/schema.ts';
import { StartupError } from '../../src/platform/errors.ts';
import { findKey, keyProblem } from '../../src/platform/key.ts';
import type { Settings } from '../../src/platform/settings.ts';
import { createApp } from '../app.ts';
import { type Finding, note, ok, wrong } from './finding.ts';
import { type Survey, survey } from './survey.ts';

const NOTHING: Survey = { communities: [], sealed: [], servers: [], servesLists: false };

export interface Storage {
  findings: Finding[];
  key: string | undefined;
  found: Survey;
}

/** Checks the database and the key, and changes neither. */
export async function checkStorage(settings: Settings): Promise<Storage> {
  const findings: Finding[] = [];
  const failed = (subject: string) => (error: unknown) => {
    if (!(error instanceof StartupError)) throw error;
    findings.push(wrong(subject, error.message));
    return undefined;
  };
  const key = await findKey(settings).catch(failed('Key'));
  const keyReadable = findings.length === 0;
  const read = await readDatabase(settings, key).catch(failed('Database'));
  if (read) findings.push(read.finding);
  if (read && keyReadable) {
    const problem = keyProblem(settings, key, read.found.sealed);
    const fine = key ? 'It opens every stored password.' : 'One will be made at the first start.';
    findings.push(problem ? wrong('Key', problem) : ok('Key', fine));
  }
  return { findings, key, found: read?.found ?? NOTHING };
}

async function readDatabase(
  settings: Settings,
  key: string | undefined,
): Promise<{ finding: Finding; found: Survey }> {
  const name = databaseName(settings);
  const answer = settings.databaseUrl ? undefined : await askHolder(settings.dataDir, 'survey');
  if (answer)
    return { finding: ok('Database', `The running bot has ${name} open.`), found: answer as Survey };
  if (!databaseExists(settings))
    return { finding: note('Database', `The first start will make ${name}.`), found: NOTHING };

  const database = await openDatabase(settings);
  try {
    if ((await pendingMigrations(database.db)).length > 0) {
      const text = `The next start will bring ${name} up to date. Servers and channels can be checked after that.`;
      return {
        finding: note('Database', text),
        found: { ...NOTHING, sealed: await sealedPasswords(database.db) },
      };
    }
    // With no key, any other gives the same answer: the passwords do not open.
    const app = createApp(settings, database, key ?? randomBytes(32).toString('hex'));
    const found = await survey(app, async ({ id }) => !(await app.leases.acquire(`server:${id}`)));
    return { finding: ok('Database', `Gatehouse uses ${name}, which is up to date.`), found };
  } finally {
    await database.close();
  }
}
