import { databaseName } from '../src/db/open.ts';
import { NO_TOKEN } from '../src/discord/application.ts';
import { within } from '../src/platform/clock.ts';
import { letHeapGrowForWork } from '../src/platform/heap.ts';
import { publicAddress } from '../src/platform/settings.ts';
import { askForToken } from './ask-token.ts';
import { type Bot, startBot } from './bot.ts';
import { loadSettings } from './env.ts';

/** Under systemd's 90 s and the compose file's grace period. What is cut short is taken up at the next start. */
const STOP_WITHIN_MS = 25_000;
const DISCORD_WAIT_MS = 10_000;

/** Runs until it is told to stop. */
export async function start(): Promise<void> {
  const settings = loadSettings();
  if (!settings.discordToken && process.stdin.isTTY && process.stdout.isTTY) {
    settings.discordToken = await askForToken(settings, { input: process.stdin, output: process.stdout });
  }
  const told = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });

  const bot = await startBot(settings);
  letHeapGrowForWork();
  const { log } = bot.app;
  process.on('unhandledRejection', (err) => log.error({ err }, 'Something failed unexpectedly'));
  try {
    await Promise.race([announce(bot).then(() => told), told]);
    log.info('Stopping');
  } finally {
    const overdue = setTimeout(() => {
      log.warn('Some work did not finish in time, and will be taken up at the next start');
      process.exit(1);
    }, STOP_WITHIN_MS);
    await bot.stop();
    clearTimeout(overdue);
  }
  log.info('Stopped');
}

async function announce({ app, discord }: Bot): Promise<void> {
  const { log, settings } = app;
  // A bad token is then all that is said. A Discord that hangs does not hold up the rest.
  const early = await within(DISCORD_WAIT_MS, Promise.resolve(discord));
  if (early?.kind !== 'failed') {
    log.info(
      `Gatehouse is running on port ${settings.httpPort}, at ${publicAddress(settings, '')}, with ${databaseName(settings)}`,
    );
  }
  const state = await discord;
  if (state?.kind === 'failed') throw state.error;
  if (!state) log.warn(NO_TOKEN);
  if (state?.kind === 'standby') log.info('Another process is connected to Discord, so this one stands by');
}
