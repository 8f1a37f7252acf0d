import pg from 'pg';
import { createStorage, type Storage } from '../support/database.ts';
import { type DiscordOptions, FakeDiscord } from '../support/discord/index.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import { SquadSim } from '../support/games/squad.ts';
import { type Cluster, startCluster } from '../support/postgres-cluster.ts';
import { type Env, Gatehouse } from '../support/process.ts';

const METRICS_TOKEN = 'made-up-metrics-token';

export interface Running {
  bot: Gatehouse;
  url: string;
}

/** An installation and its stand-ins, for a test or a script. `close` ends all that it has started. */
export class Rig {
  discord!: FakeDiscord;
  cluster: Cluster | undefined;
  storage!: Storage;
  readonly launched: Gatehouse[] = [];
  readonly #gameSettings: Env = {};
  readonly #undo: (() => unknown)[] = [];

  /** `database` is `embedded`, `cluster` for a PostgreSQL of its own, or the address of one to share. */
  async open(database: string, options: DiscordOptions = { ackWindowMs: 30_000 }) {
    if (database === 'cluster') {
      const cluster = await startCluster();
      this.#undo.push(cluster.remove);
      this.cluster = cluster;
    }
    this.storage = await createStorage(database === 'embedded' ? null : (this.cluster?.url ?? database));
    this.#undo.push(this.storage.remove, () => this.cluster?.start());
    this.discord = await FakeDiscord.start(options);
    this.#undo.push(() => this.discord.stop());
    return this;
  }

  async start(nodeArgs: string[] = []): Promise<Running> {
    const env: Env = {
      ...this.storage.env,
      ...this.#gameSettings,
      SECRET_KEY: 'ab'.repeat(32),
      ALLOW_PRIVATE_HOSTS: 'true',
      DISCORD_TOKEN: this.discord.token,
      DISCORD_API_URL: this.discord.apiUrl,
      METRICS_TOKEN,
    };
    const bot = await Gatehouse.launch(['start'], env, { nodeArgs });
    this.launched.push(bot);
    return { bot, url: await bot.running() };
  }

  /** Gives later starts the settings that this simulator needs, and stops it at the end. */
  adopt(sim: ListKeepingSim) {
    Object.assign(this.#gameSettings, sim.settings);
    this.#undo.push(() => sim.stop());
  }

  /** A guild with a log channel, an API key, and a Squad and a 7 Days to Die server, both with consoles. */
  async addCommunity({ url }: Running) {
    await this.discord.connected();
    const guild = this.discord.addGuild({ name: 'Night Owls' });
    const { owner } = guild;
    const log = guild.addChannel('mod-log');
    await owner.run('setup', { 'log-channel': log });
    const seven = await SevenDaysSim.start({ frameMs: 2 });
    const squad = await SquadSim.start();
    this.#undo.push(() => Promise.all([seven.stop(), squad.stop()]));
    const add = async (name: string, game: string, { port, password }: SevenDaysSim | SquadSim) =>
      owner.submit(await owner.run('server add', { name, game, host: '127.0.0.1', port }), { password });
    await add('Navezgane', '7dtd', seven);
    const lists = /\/lists\/\w+/.exec((await add('Narva', 'squad', squad)).text)?.[0] ?? '';

    const role = guild.addRole('Supporter');
    await owner.run('group create', { name: 'Supporters' });
    await owner.run('group-link', { role, group: 'Supporters' });
    const made = await owner.run('apikey create', { name: 'Website', level: 'manager' });
    const headers = { authorization: `Bearer ${/gh_\w+/.exec(made.text)?.[0]}` };
    const { orgId } = (await (await fetch(`${url}/api/me`, { headers })).json()) as { orgId: string };
    /** Reads, or with a body posts, below the org. */
    const api = async (to: Running, path: string, body?: object | string) => {
      const response = await fetch(`${to.url}/api/orgs/${orgId}${path}`, {
        headers,
        ...(body && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) }),
      });
      return { status: response.status, body: JSON.parse(await response.text()) };
    };
    return { guild, owner, log, seven, squad, lists, role, api };
  }

  /** A connection of the caller's own to the bot's PostgreSQL. */
  async connect() {
    const client = new pg.Client(this.storage.env.DATABASE_URL).on('error', () => {});
    await client.connect();
    this.#undo.push(() => client.end());
    return client;
  }

  async close() {
    await Promise.all(this.launched.map((bot) => bot.kill()));
    for (let step = this.#undo.pop(); step; step = this.#undo.pop()) await step();
  }
}

export type Community = Awaited<ReturnType<Rig['addCommunity']>>;

/** One scrape. Gives a reader by name, labels included, for which a missing metric is 0. */
export async function scrape({ url }: Running) {
  const response = await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${METRICS_TOKEN}` } });
  if (!response.ok) throw new Error(`/metrics gave ${response.status}`);
  const lines = (await response.text()).split('\n');
  return (name: string) => Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length) ?? 0);
}

export const holdsGateway = async (running: Running) =>
  (await scrape(running))('gatehouse_discord_connected') === 1;
