import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { backupsFolder } from '../../src/db/backup/automatic.ts';
import { saveFile } from '../../src/db/backup/save-file.ts';
import { createBlank } from '../../src/db/embedded/blank.ts';
import { createKey } from '../../src/platform/key.ts';
import { parseSettings } from '../../src/platform/settings.ts';
import { createSite } from '../bin/site.ts';
import { after } from './recording-disk.ts';

/** Lists each sync, link and rename under a new folder, in order, with random parts of names left out. */
async function watchFolder() {
  const root = fs.realpathSync((await createSite(null)).cwd);
  const calls: string[] = [];
  const note = (call: string, path: string) =>
    calls.push(`${call} ${relative(root, path).replace(/\.[\da-f]{8}|(?<=database)-\w{6}/, '') || '.'}`);
  const synced = (descriptor: number) => note('sync', fs.readlinkSync(`/proc/self/fd/${descriptor}`));
  const handle = await fs.promises.open(root);
  await handle.close();
  const stops = [
    after(Object.getPrototypeOf(handle), 'sync', (_, __, { fd }) => synced(fd)),
    after(fs.promises, 'rename', ([, to]) => note('rename', to)),
    after(fs.promises, 'link', ([, to]) => note('link', to)),
  ];
  const { fsync } = fs;
  const streamSync = vi.spyOn(fs, 'fsync').mockImplementation((descriptor, done) => {
    synced(descriptor);
    fsync(descriptor, done);
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    for (const stop of [...stops, () => streamSync.mockRestore()]) stop();
    syncBuiltinESMExports();
  });
  return { root, calls, streamSync };
}

const onLinux = it.runIf(process.platform === 'linux');
const save = (path: string) => saveFile(path, (file) => pipeline(['text'], file));

onLinux('syncs a new key before it is named, and every folder on the way to it', async () => {
  const { root, calls } = await watchFolder();
  await createKey(parseSettings({ DATA_DIR: join(root, 'a/data') }));
  expect(calls).toEqual([
    'sync a',
    'sync .',
    'sync a/data/secret.key',
    'link a/data/secret.key',
    'sync a/data',
  ]);
});

onLinux('syncs a backup and its folder, and keeps none that could not be synced', async () => {
  const { root, calls, streamSync } = await watchFolder();
  const folder = await backupsFolder(root);
  await save(join(folder, 'good'));
  expect(calls).toEqual(['sync .', 'sync backups/good.unfinished', 'rename backups/good', 'sync backups']);

  streamSync.mockImplementation((_, done) => done(Object.assign(new Error('EIO'), { code: 'EIO' })));
  await expect(save(join(folder, 'bad'))).rejects.toThrow(/cannot be written \(EIO\)/);
  expect(fs.readdirSync(folder)).toEqual(['good']);
});

onLinux('syncs all of a new database before it is named', async () => {
  const { root, calls } = await watchFolder();
  await createBlank(join(root, 'database'));
  const made = fs.readdirSync(join(root, 'database'), { recursive: true });
  expect(made).toContain('global/pg_control');
  expect(made.filter((name) => !calls.includes(`sync unfinished-database/${name}`))).toEqual([]);
  expect(calls.at(-1)).toBe('rename database');
});
