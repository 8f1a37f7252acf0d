import { StartupError } from '../../src/platform/errors.ts';
import type { Settings } from '../../src/platform/settings.ts';
import { plural } from '../../src/platform/text.ts';
import { loadSettings } from '../env.ts';
import { checkAddress } from './address.ts';
import { checkDiscord } from './discord.ts';
import { type Finding, ok, wrong } from './finding.ts';
import { checkStorage } from './storage.ts';

/** Prints each finding as it comes, and gives the exit code. */
export async function doctor(): Promise<number> {
  let faults = 0;
  for await (const { verdict, subject, text } of examine()) {
    if (verdict === 'wrong') faults += 1;
    console.log(`${(verdict === 'wrong' ? 'WRONG' : verdict).padEnd(5)}  ${subject}: ${text}`);
  }
  console.log(faults > 0 ? `\n${plural(faults, 'thing')} to mend.` : '\nAll is well.');
  return faults > 0 ? 1 : 0;
}

async function* examine(): AsyncGenerator<Finding> {
  let settings: Settings;
  try {
    settings = loadSettings();
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    yield wrong('Settings', error.message);
    return;
  }
  yield ok('Settings', 'All are valid.');
  const { findings, key, found } = await checkStorage(settings);
  yield* findings;
  yield* await checkDiscord(settings, found.communities);
  yield* found.servers;
  yield* await checkAddress(settings, key, found.servesLists);
}
