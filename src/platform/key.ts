import { randomBytes } from 'node:crypto';
import { link, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeFolder, syncFolder } from './disk.ts';
import { errorCode, messageOf, StartupError } from './errors.ts';
import { createVault } from './secrets.ts';
import type { Settings } from './settings.ts';
import { plural } from './text.ts';

export const keyFile = ({ dataDir }: Settings): string => join(dataDir, 'secret.key');

/** `SECRET_KEY`, or else the key kept in the data folder. Undefined when there is neither. */
export async function findKey(settings: Settings): Promise<string | undefined> {
  if (settings.secretKey) return settings.secretKey;
  const file = keyFile(settings);
  const text = await readFile(file, 'utf8').catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new StartupError(
      `${file} cannot be read (${messageOf(error)}): let this user read it, or set SECRET_KEY.`,
    );
  });
  if (text === undefined || /^[\da-f]{64}$/i.test(text.trim())) return text?.trim();
  throw new StartupError(
    `${file} does not hold a key of 64 hex digits: put back a good copy, or set SECRET_KEY.`,
  );
}

/** Never replaces a key, even one that another process is making at the same moment. */
export async function createKey(settings: Settings): Promise<string> {
  const file = keyFile(settings);
  const draft = `${file}.${randomBytes(4).toString('hex')}`;
  try {
    await makeFolder(settings.dataDir);
    await writeFile(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
    await link(draft, file).catch((error: unknown) => {
      if (errorCode(error) !== 'EEXIST') throw error;
    });
    await rm(draft);
    await syncFolder(settings.dataDir);
    return (await readFile(file, 'utf8')).trim();
  } catch (error) {
    throw new StartupError(
      `${file} cannot be written (${messageOf(error)}): set DATA_DIR to a folder that this user can write to, or set SECRET_KEY.`,
    );
  }
}

/** Why `key` does not open the stored passwords, if it does not, and what to do. */
export function keyProblem(
  settings: Settings,
  key: string | undefined,
  sealed: readonly string[],
): string | undefined {
  const shut = key ? sealed.filter((password) => createVault(key).open(password) === undefined) : sealed;
  if (shut.length === 0) return undefined;
  const passwords = plural(shut.length, 'game server password');
  const putBack = `set SECRET_KEY to the key that was used then, or put its file back at ${keyFile(settings)}`;
  return key
    ? `The SECRET_KEY in use is not the one that encrypted ${passwords}: ${putBack}, or, if it is lost for good, type each password again with /server edit.`
    : `SECRET_KEY is missing, and ${passwords} cannot be read without it: ${putBack}, or, if it is lost for good, set SECRET_KEY to a new one from \`openssl rand -hex 32\` and type each password again with /server edit.`;
}
