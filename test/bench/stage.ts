import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openDatabase } from '../../src/db/open.ts';
import type { Db } from '../../src/db/tables.ts';
import { createStorage, type Storage } from '../support/database.ts';
import { FakeDiscord, type Guild, type OptionValues } from '../support/discord/index.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import type { GameSim } from '../support/games/sim.ts';
import { SquadSim } from '../support/games/squad.ts';
import { Gatehouse } from '../support/process.ts';
import { range, until } from './measure.ts';
import { peakOf, peakWithChildren } from './memory.ts';

export interface Setting {
  /** A PostgreSQL server, or null for the embedded database. */
  server: string | null;
  /** How many bans, and how many members. */
  size: number;
  nodeArgs: string[];
}

const WARNING = 40;

/** One community: the built product as a process, and around it, in this process, Discord and the games. */
export class Stage {
  readonly guild: Guild;
  readonly sevens: SevenDaysSim[] = [];
  readonly squads: SquadSim[] = [];
  /** The path of each Squad server's lists. */
  readonly lists: string[] = [];
  url = '';
  /** The most that all of the bot's processes held together while it last started, in megabytes. */
  startMemory = Number.NaN;
  #bot: Gatehouse | undefined;

  private constructor(
    readonly setting: Setting,
    readonly discord: FakeDiscord,
    readonly storage: Storage,
  ) {
    this.guild = discord.addGuild({ name: 'Night Owls' });
  }

  /** Gives `work` a running bot with a log channel, and clears everything away afterwards. */
  static async use<T>(setting: Setting, work: (stage: Stage) => Promise<T>) {
    const discord = await FakeDiscord.start({ ackWindowMs: 30_000, answerWindowMs: 300_000 });
    const stage = new Stage(setting, discord, await createStorage(setting.server));
    try {
      await stage.start();
      await stage.run('setup', { 'log-channel': stage.guild.addChannel('mod-log') });
      const result = await work(stage);
      await stage.stop();
      assert.deepEqual(discord.violations, []);
      return result;
    } finally {
      await stage.#bot?.kill();
      await Promise.all([discord, ...stage.sevens, ...stage.squads].map((each) => each.stop()));
      await stage.storage.remove();
    }
  }

  async start(settings: Record<string, string> = {}) {
    const { token, apiUrl } = this.discord;
    const env = {
      ...this.storage.env,
      ...settings,
      ALLOW_PRIVATE_HOSTS: 'true',
      DISCORD_TOKEN: token,
      DISCORD_API_URL: apiUrl,
    };
    const bot = await Gatehouse.launch(['start'], env, { nodeArgs: this.setting.nodeArgs });
    this.#bot = bot;
    this.startMemory = await peakWithChildren(bot.pid, async () => {
      this.url = await bot.running();
      await bot.printed(/Connected to Discord/);
      await this.discord.connected();
    });
  }

  async stop() {
    const bot = this.#bot;
    if (!bot) return;
    assert.equal(await bot.terminate(), 0, bot.output);
    this.#bot = undefined;
    assert.deepEqual(
      bot.logs.filter(({ level }) => level >= WARNING),
      [],
    );
  }

  /** The first start with any data takes it. It has a row of its own, and must not run during another's. */
  async takeDailyBackup() {
    if (this.setting.server) return;
    await this.stop();
    await this.start();
    const folder = join(this.storage.env.DATA_DIR, 'backups');
    const taken = () => readdirSync(folder).some((name) => name.endsWith('-daily.jsonl.gz'));
    await until('the daily backup is taken', taken, { everyMs: 50 });
  }

  /** Stops the bot, as only one process can open the embedded database. */
  async offline<T>(work: (db: Db) => Promise<T>) {
    await this.stop();
    const { DATA_DIR: dataDir, DATABASE_URL: databaseUrl } = this.storage.env;
    const database = await openDatabase({ dataDir, databaseUrl });
    return work(database.db).finally(() => database.close());
  }

  /** A command from the guild's owner, which must not be refused. */
  async run(command: string, options?: OptionValues) {
    const reply = await this.guild.owner.run(command, options);
    assert.doesNotMatch(reply.text, /^❌/);
    return reply;
  }

  async addServers({ sevens = 0, squads = 0 }) {
    for (const number of range(sevens)) {
      const sim = await SevenDaysSim.start();
      this.sevens.push(sim);
      await this.add(`Navezgane ${number}`, '7dtd', sim);
    }
    for (const number of range(squads)) {
      const sim = await SquadSim.start();
      this.squads.push(sim);
      const { text } = await this.add(`Narva ${number}`, 'squad', sim);
      this.lists.push(/\/lists\/\w+/.exec(text)?.[0] ?? assert.fail(text));
    }
  }

  /** The most that the bot has held in memory since it started, in megabytes. Only Linux keeps that. */
  get peakMemory() {
    return peakOf(this.#bot?.pid);
  }

  async add(
    name: string,
    game: string,
    { port, password, serverOptions }: GameSim & { serverOptions?: Record<string, string> },
  ) {
    const form = await this.run('server add', { name, game, host: '127.0.0.1', port, ...serverOptions });
    return this.guild.owner.submit(form, { password });
  }
}
