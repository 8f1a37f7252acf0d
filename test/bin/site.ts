import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { Database } from '../../src/db/database.ts';
import { openDatabase } from '../../src/db/open.ts';
import { createStorage, postgresUrl } from '../support/database.ts';
import { FakeDiscord } from '../support/discord/index.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { type Env, Gatehouse } from '../support/process.ts';

/** One installation for this test: a working folder and empty storage. `null` asks for the embedded database. */
export async function createSite(server: string | null = postgresUrl ?? null) {
  const storage = await createStorage(server);
  const cwd = await mkdtemp(join(tmpdir(), 'gatehouse-site-'));
  const launched: Gatehouse[] = [];
  onTestFinished(async () => {
    await Promise.all(launched.map((each) => each.kill()));
    await storage.remove();
    await rm(cwd, { recursive: true, force: true });
  });
  const env: Env = { ...storage.env, ALLOW_PRIVATE_HOSTS: 'true' };
  const launch = async (args: string[], extra: Env = {}) => {
    const child = await Gatehouse.launch(args, { ...env, ...extra }, { cwd });
    launched.push(child);
    return child;
  };
  return {
    cwd,
    env,
    dataDir: storage.env.DATA_DIR,
    launch,
    async start(extra?: Env) {
      const bot = await launch(['start'], extra);
      return { bot, url: await bot.running() };
    },
    async run(args: string[], extra?: Env) {
      const child = await launch(args, extra);
      return { code: await child.exited, output: child.output };
    },
    async open<T>(work: (database: Database) => Promise<T>) {
      const database = await openDatabase({ dataDir: storage.env.DATA_DIR, databaseUrl: env.DATABASE_URL });
      return work(database).finally(() => database.close());
    },
  };
}

export type Site = Awaited<ReturnType<typeof createSite>>;

/** Points the site at a Discord that has one guild. */
export async function addDiscord(site: Site) {
  const discord = await FakeDiscord.start({ ackWindowMs: 30_000 });
  onTestFinished(() => discord.stop());
  Object.assign(site.env, { DISCORD_TOKEN: discord.token, DISCORD_API_URL: discord.apiUrl });
  return { discord, guild: discord.addGuild({ name: 'Night Owls' }) };
}

/** A running bot with a log channel, a 7 Days to Die server, and a Squad server that only fetches lists. */
export async function startCommunity(site: Site) {
  const { discord, guild } = await addDiscord(site);
  const { bot, url } = await site.start();
  await bot.printed(/Connected to Discord/);
  await discord.connected();
  const { owner } = guild;
  const log = guild.addChannel('mod-log');
  await owner.run('setup', { 'log-channel': log });
  const seven = await SevenDaysSim.start({ frameMs: 2 });
  onTestFinished(() => seven.stop());
  const form = await owner.run('server add', {
    name: 'Navezgane',
    game: '7dtd',
    host: '127.0.0.1',
    port: seven.port,
  });
  await owner.submit(form, { password: seven.password });
  const added = await owner.run('server add', { name: 'Narva', game: 'squad' });
  const lists = /\/lists\/\w+/.exec(added.text)?.[0] ?? '';
  return { discord, guild, owner, log, seven, bot, url, lists };
}

export const get = async (url: string, init?: RequestInit) => (await fetch(url, init)).text();
export const statusOf = async (url: string, init?: RequestInit) => (await fetch(url, init)).status;

/** It failed with one line, and so with no stack trace. */
export function expectRefusal(result: { code: number | string; output: string }, sentence: RegExp) {
  expect(result.output).toMatch(sentence);
  expect(result.output).toMatch(/^[^\n]+\.\n$/);
  expect(result.code).toBe(1);
}
