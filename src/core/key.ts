import { randomBytes } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, messageOf, StartupError } from './errors.ts';
import type { Settings } from './settings.ts';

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
    await mkdir(settings.dataDir, { recursive: true, mode: 0o700 });
    await writeFile(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
    await link(draft, file).catch((error: unknown) => {
      if (errorCode(error) !== 'EEXIST') throw error;
    });
    await rm(draft);
    return (await readFile(file, 'utf8')).trim();
  } catch (error) {
    throw new StartupError(
      `${file} cannot be written (${messageOf(error)}): set DATA_DIR to a folder that this user can write to, or set SECRET_KEY.`,
    );
  }
}
