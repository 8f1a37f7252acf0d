import { publicAddress } from '../src/core/settings.ts';
import { inviteLink, TOKEN_SOURCE } from '../src/discord/application.ts';
import { askForToken } from './ask-token.ts';
import { type Bot, startBot } from './bot.ts';
import { loadSettings } from './env.ts';

/** Under systemd's 90 s and the compose file's grace period. What is cut short is taken up at the next start. */
const STOP_WITHIN_MS = 25_000;

/** Runs until it is told to stop. */
export async function start(): Promise<void> {
  const settings = loadSettings();
  if (!settings.discordToken && process.stdin.isTTY && process.stdout.isTTY) {
    settings.discordToken = await askForToken(settings);
  }
  const told = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });

  const bot = await startBot(settings);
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
}

async function announce({ app, discord }: Bot): Promise<void> {
  const { log, settings } = app;
  const state = await discord;
  if (state?.kind === 'failed') throw state.error;
  const database = settings.databaseUrl ? 'PostgreSQL' : `the embedded database in ${settings.dataDir}`;
  log.info(`Gatehouse is running at ${publicAddress(settings, '')}, on ${database}`);
  if (!state)
    log.warn(
      `Running without Discord. To connect, get a bot token at ${TOKEN_SOURCE}, put it in .env as DISCORD_TOKEN and start again`,
    );
  if (state?.kind === 'standby') log.info('Another process is connected to Discord, so this one stands by');
  if (state?.kind === 'connected')
    log.info(`Invite the bot, then run /setup in Discord: ${inviteLink(state.applicationId)}`);
}
