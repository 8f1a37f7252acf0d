import { type Bot, startBot } from '../../bin/bot.ts';
import type { Database } from '../../src/db/database.ts';
import { parseSettings } from '../../src/platform/settings.ts';
import { TestClock } from './clock.ts';
import type { Storage } from './database.ts';
import { type Channel, FakeDiscord, type Guild, type Member } from './discord/index.ts';
import { type SevenDaysOptions, SevenDaysSim } from './games/seven-days.ts';
import type { GameSim } from './games/sim.ts';
import { SquadSim } from './games/squad.ts';
import { betweenEdits } from './reply-edits.ts';

export interface WorldOptions {
  env?: Record<string, string>;
  /** False leaves `/setup` and `/staff` unrun. */
  setUp?: boolean;
}

type ServerOptions = { scopes?: string; owner?: Member };

/** The real bot, in a community with an owner, a moderator, and its log and link channels. */
export class World {
  readonly clock = new TestClock();
  /** What the bot has logged. */
  readonly logs: { level: number; msg: string }[] = [];
  readonly sims: GameSim[] = [];
  discord!: FakeDiscord;
  guild!: Guild;
  owner!: Member;
  moderator!: Member;
  log!: Channel;
  linkChannel!: Channel;
  bot!: Bot;
  env!: Record<string, string>;
  #database: Database | undefined;

  /** With `database`, the bot uses that open one, and restarts are quick. */
  static async start(storage: Storage, options: WorldOptions = {}, database?: Database) {
    const world = new World();
    world.#database = database;
    // The tests time nothing, and a busy machine can take longer than Discord's 3 s.
    world.discord = await FakeDiscord.start({ now: world.clock.now, ackWindowMs: 30_000 });
    world.guild = world.discord.addGuild({ name: 'Night Owls' });
    world.owner = world.guild.owner;
    world.moderator = world.guild.addMember('mod');
    world.log = world.guild.addChannel('mod-log');
    world.linkChannel = world.guild.addChannel('link');
    world.env = {
      ...storage.env,
      DISCORD_TOKEN: world.discord.token,
      DISCORD_API_URL: world.discord.apiUrl,
      // Nothing listens here, so a test that forgets its Steam stand-in stays on loopback.
      STEAM_COMMUNITY_URL: 'http://127.0.0.1:9',
      MOJANG_API_URL: 'http://127.0.0.1:9',
      HTTP_HOST: '127.0.0.1',
      HTTP_PORT: '0',
      ALLOW_PRIVATE_HOSTS: 'true',
      ...options.env,
    };
    await world.startBot();
    if (options.setUp ?? true) {
      await world.owner.run('setup', { 'log-channel': world.log, 'link-channel': world.linkChannel });
      await world.owner.run('staff set', { level: 'moderator', user: world.moderator });
    }
    return world;
  }

  get db() {
    return this.bot.app.db;
  }

  /** Where the bot serves HTTP. */
  get url() {
    return `http://127.0.0.1:${this.bot.app.settings.httpPort}`;
  }

  async startBot() {
    const logTo = { write: (line: string) => void this.logs.push(JSON.parse(line)) };
    this.bot = await startBot(parseSettings(this.env), {
      clock: this.clock,
      database: this.#database,
      logTo,
    });
    this.env.HTTP_PORT = String(this.bot.app.settings.httpPort);
    this.bot.app.settings.publicUrl ??= this.url;
    if ((await this.bot.discord)?.kind === 'connected') await this.discord.connected();
  }

  async restart(whileOff?: () => unknown) {
    await this.bot.stop();
    await whileOff?.();
    await this.startBot();
  }

  /** Moves the clock of the bot and the stand-ins, and leaves the sweeps for later. */
  moveClock(ms: number) {
    return betweenEdits(() => this.clock.advance(ms));
  }

  /** Moves the clock, and runs the sweeps that would have run. */
  async advance(ms: number) {
    await this.moveClock(ms);
    await this.bot.sweeps.runAll();
  }

  async addSevenDays(
    name = 'Navezgane',
    { scopes, owner, ...options }: SevenDaysOptions & ServerOptions = {},
  ) {
    const sim = await SevenDaysSim.start({ now: this.clock.now, frameMs: 2, ...options });
    await this.addServer(sim, { name, game: '7dtd', scopes }, owner);
    return sim;
  }

  /** The simulator is given its list addresses, as an admin would paste them. */
  async addSquad(name = 'Narva', { scopes, owner, rcon = true }: ServerOptions & { rcon?: boolean } = {}) {
    const sim = await SquadSim.start({ now: this.clock.now });
    const reply = await this.addServer(sim, { name, game: 'squad', scopes }, owner, rcon);
    sim.adminListUrl = /http\S+admins\.cfg/.exec(reply.text)?.[0];
    sim.banListUrl = /http\S+bans\.cfg/.exec(reply.text)?.[0];
    return sim;
  }

  async addServer(
    sim: GameSim & { serverOptions?: Record<string, string> },
    given: { name: string; game: string; scopes?: string },
    owner = this.owner,
    console = true,
  ) {
    this.sims.push(sim);
    const { scopes, ...named } = given;
    const options = { ...named, ...sim.serverOptions, ...(scopes && { scopes }) };
    if (!console) return owner.run('server add', options);
    const form = await owner.run('server add', { ...options, host: '127.0.0.1', port: sim.port });
    return owner.submit(form, { password: sim.password });
  }

  async stop() {
    await this.bot.stop();
    await Promise.all([this.discord.stop(), ...this.sims.map((sim) => sim.stop())]);
  }
}
