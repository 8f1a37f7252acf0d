import type { Gateway } from './gateway.ts';
import type { Command } from './limits/commands.ts';
import { Guild } from './model/guild.ts';
import { Api } from './rest/api.ts';
import type { Failure, Hold } from './rest/faults.ts';
import { Server } from './server.ts';
import { type DiscordOptions, World } from './world.ts';

/** Discord on loopback. An unmodified discord.js client logs in with `rest.api` set to `apiUrl`. */
export class FakeDiscord {
  readonly token: string;
  readonly applicationId: string;
  readonly botId: string;
  /** The owner of the application. */
  readonly ownerId: string;
  /** Every request, as "METHOD /path", without /api/v10 or the query. */
  readonly requests: string[];
  /** Each time that the bot broke one of Discord's limits. A test should end with none. */
  readonly violations: string[];
  readonly #world: World;
  readonly #api: Api;
  readonly #server: Server;

  private constructor(world: World) {
    this.#world = world;
    this.#api = new Api(world);
    this.#server = new Server(world, this.#api);
    this.token = world.token;
    this.applicationId = world.bot.id;
    this.botId = world.bot.id;
    this.ownerId = world.owner.id;
    this.requests = this.#api.requests;
    this.violations = world.violations;
  }

  static async start(options: DiscordOptions = {}): Promise<FakeDiscord> {
    const discord = new FakeDiscord(new World(options));
    await discord.#server.listen();
    return discord;
  }

  get apiUrl(): string {
    return `${this.#world.origin}/api`;
  }

  get commands(): Command[] {
    return this.#world.commands;
  }

  /** How many times a client has sent IDENTIFY, refused ones included. */
  get logins(): number {
    return this.#world.gateway.logins;
  }

  /** How many gateway sessions are connected now. */
  get sessions(): number {
    return this.#world.gateway.live.length;
  }

  get sessionStartLimit(): Gateway['startLimit'] {
    return this.#world.gateway.startLimit;
  }

  set sessionStartLimit(limit: Partial<Gateway['startLimit']>) {
    Object.assign(this.#world.gateway.startLimit, limit);
  }

  /** The number of shards that Discord recommends. */
  get shards(): number {
    return this.#world.gateway.shards;
  }

  set shards(count: number) {
    this.#world.gateway.shards = count;
  }

  get membersIntent(): boolean {
    return this.#world.membersIntent;
  }

  set membersIntent(enabled: boolean) {
    this.#world.membersIntent = enabled;
  }

  /** From now on, a message of the bot's that names this domain is refused with 240000. */
  blockLinksTo(domain: string): void {
    this.#world.blockedDomains.add(domain);
  }

  /** How many gateway sockets a client has asked for. */
  get handshakes(): number {
    return this.#server.handshakes;
  }

  /** The next gateway socket is left half open. Resolves, once it is, with the function that resets it. */
  stallNextHandshake(): Promise<() => void> {
    return this.#server.stallNextHandshake();
  }

  /** A guild with the bot, an owner and a #general channel in it. */
  addGuild({ name, id }: { name: string; id?: string }): Guild {
    const guild = new Guild(this.#world, name, id);
    guild.addBot();
    return guild;
  }

  /** All the text and files that the bot has sent, even if refused, edited away or deleted. */
  everythingSent(): string {
    return this.#api.everythingSent();
  }

  /** Waits until that many sessions are connected, and have read every event sent so far. */
  connected(sessions = 1): Promise<void> {
    return this.#world.gateway.connected(sessions);
  }

  /** Cuts every connection, and resets new ones until `up()`. */
  down(): void {
    this.#server.down();
  }

  up(): void {
    this.#server.up();
  }

  /** Returns a function that calls off whatever is left of the failures. */
  failNext(failure: Failure): () => void {
    return this.#api.faults.failNext(failure);
  }

  /** The next matching request is carried out on arrival, but answered only on `release()`. */
  hold(match: RegExp): Hold {
    return this.#api.faults.hold(match);
  }

  /** The bot hears of `changes` only in the replay of a resume. Resolves when it has resumed. */
  duringResume(changes: () => unknown): Promise<void> {
    return this.#world.gateway.duringResume(changes);
  }

  /** The bot never hears of `changes`. Resolves at its new login, which discord.js puts 5 s after the last. */
  duringNewLogin(changes: () => unknown): Promise<void> {
    return this.#world.gateway.duringNewLogin(changes);
  }

  closeGateway(code: number): void {
    this.#world.gateway.close(code);
  }

  /** Stop the bot first: discord.js keeps trying to reconnect. */
  async stop(): Promise<void> {
    for (const interaction of this.#world.interactions.values()) interaction.stopWaiting();
    await this.#server.close();
  }
}
