import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import project from '../../package.json' with { type: 'json' };
import { removeRunStorage, roomyMemoryFolder } from './database.ts';

/** Makes the blank embedded database that every test copies, once for each version of PGlite. */
export default async function setUp() {
  const cache = resolve('node_modules/.cache/gatehouse');
  const blank = join(cache, `blank-${project.dependencies['@electric-sql/pglite']}`);
  if (!existsSync(blank)) {
    await mkdir(cache, { recursive: true });
    const folder = await mkdtemp(join(cache, 'making-'));
    const { openEmbedded } = await import('../../src/db/embedded.ts');
    await (await openEmbedded(folder)).close();
    if (!existsSync(blank)) await rename(join(folder, 'database'), blank);
    await rm(folder, { recursive: true });
  }
  process.env.TEST_BLANK_DATABASE = blank;
  // Where process.ts builds the product, if a test of this run needs it.
  const run = await mkdtemp(join(cache, 'run-'));
  process.env.TEST_RUN_FOLDER = run;
  process.env.TEST_RUN_ID = randomBytes(3).toString('hex');
  process.env.TEST_STORAGE_FOLDER = roomyMemoryFolder() ?? tmpdir();
  return async () => {
    await removeRunStorage();
    await rm(run, { recursive: true, force: true });
  };
}
