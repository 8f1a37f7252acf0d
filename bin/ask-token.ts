import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { closeRest, createRest, gatewayInfo } from '../src/discord/application.ts';
import { messageOf, StartupError } from '../src/platform/errors.ts';
import type { Settings } from '../src/platform/settings.ts';
import { saveToken } from './env.ts';

const INTRODUCTION = `Gatehouse needs a Discord bot token. To get one:
  1. Open https://discord.com/developers/applications and press New Application.
  2. Under Bot, turn on Server Members Intent, and save.
  3. On the same page, press Reset Token, and copy it.
`;

/** Asks until Discord accepts a token, and saves it. Undefined if the user would rather do without. */
export async function askForToken(
  settings: Settings,
  { input, output }: { input: NodeJS.ReadableStream; output: NodeJS.WritableStream },
): Promise<string | undefined> {
  output.write(`${INTRODUCTION}\n`);
  // What is typed is echoed to nowhere, so that the token stays out of the terminal's history.
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input, output: nowhere, terminal: true });
  terminal.on('SIGINT', () => process.exit(130));
  const prompt = (): unknown =>
    output.write('Paste the token (it stays hidden), or press Enter to run without Discord: ');
  try {
    prompt();
    for await (const line of terminal) {
      output.write('\n');
      const token = line
        .trim()
        .replace(/^["']|["']$/g, '')
        .replace(/^Bot\s+/i, '');
      if (!token) break;
      const problem = await check(settings, token);
      if (!problem) {
        saveToken(token);
        output.write('Discord accepts the token. It is saved in .env.\n');
        return token;
      }
      output.write(`${problem}\n`);
      prompt();
    }
    return undefined;
  } finally {
    terminal.close();
  }
}

async function check(settings: Settings, token: string): Promise<string | undefined> {
  const refused =
    'Discord refused that token. Copy it again from the Bot page: it is not the client secret or the public key.';
  if (!/^[\w.-]+$/.test(token)) return refused;
  const rest = createRest(settings).setToken(token);
  try {
    await gatewayInfo(rest);
    return undefined;
  } catch (error) {
    return error instanceof StartupError
      ? refused
      : `Discord cannot be reached (${messageOf(error)}). Check the network, and try again.`;
  } finally {
    closeRest(rest);
  }
}
