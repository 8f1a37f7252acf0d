import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { messageOf, StartupError } from '../src/platform/errors.ts';
import { parseSettings, type Settings } from '../src/platform/settings.ts';

const FILE = '.env';

/** Windows editors save with a byte-order mark, and PowerShell as UTF-16. */
function readEnvFile(): string {
  if (!existsSync(FILE)) return '';
  try {
    const bytes = readFileSync(FILE);
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new StartupError(
      `${FILE} cannot be read (${messageOf(error)}): run Gatehouse as the user who owns it.`,
    );
  }
}

/** The environment wins over `.env` in the working folder. */
export function loadSettings(): Settings {
  const set = Object.entries(process.env).filter(([, value]) => value);
  return parseSettings({ ...parseEnv(readEnvFile()), ...Object.fromEntries(set) });
}

/** Keeps the file's other lines, and lets only its owner read it. */
export function saveToken(token: string): void {
  const others = readEnvFile().replace(/^\s*(export\s+)?DISCORD_TOKEN\s*=.*(\r?\n)?/gm, '');
  const gap = others === '' || others.endsWith('\n') ? '' : '\n';
  try {
    writeFileSync(FILE, `${others}${gap}DISCORD_TOKEN=${token}\n`, { mode: 0o600 });
    chmodSync(FILE, 0o600);
  } catch (error) {
    throw new StartupError(
      `The token cannot be saved in ${FILE} (${messageOf(error)}): start Gatehouse in a folder that this user can write to, or set DISCORD_TOKEN.`,
    );
  }
}
