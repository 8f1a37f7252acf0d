import { setTimeout as delay } from 'node:timers/promises';
import { GatewayCloseCodes as Close, GatewayIntentBits as Intents, GatewayOpcodes as Op } from 'discord.js';
import type { WebSocket } from 'ws';
import { guildCreatePayload } from './model/guild-payloads.ts';
import { Session } from './session.ts';
import type { World } from './world.ts';

type Identify = { token: string; intents: number; shard?: [number, number] };
type Resume = { token: string; session_id: string; seq: number };
type Frame =
  | { op: Op.Heartbeat; d: number | null }
  | { op: Op.Identify; d: Identify }
  | { op: Op.Resume; d: Resume }
  | { op: Op.PresenceUpdate | Op.RequestGuildMembers };

const INVALID_SESSION = JSON.stringify({ op: Op.InvalidSession, d: false });
const RECONNECT_WINDOW_MS = 30_000;

export class Gateway {
  logins = 0;
  shards = 1;
  startLimit = { total: 1000, remaining: 1000, reset_after: 86_400_000, max_concurrency: 1 };
  readonly #world: World;
  readonly #sessions = new Set<Session>();
  /** Holds logins and resumes back while a test makes the changes that the bot is to miss. */
  #gate: Promise<unknown> = Promise.resolve();

  constructor(world: World) {
    this.#world = world;
  }

  get url(): string {
    return this.#world.origin.replace('http', 'ws');
  }

  get live(): Session[] {
    return [...this.#sessions].filter((session) => session.live);
  }

  accept(socket: WebSocket): void {
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => this.#receive(socket, JSON.parse(String(data))));
    socket.on('close', (code) => {
      const session = this.#sessionOn(socket);
      session?.detach();
      if (session && (code === 1000 || code === 1001)) this.#sessions.delete(session);
    });
    socket.send(JSON.stringify({ op: Op.Hello, d: { heartbeat_interval: 41_250 } }));
  }

  dispatch(event: string, data: object, guildId: string | undefined): void {
    for (const session of this.#sessions) if (session.serves(guildId)) session.send(event, data);
  }

  /** With no code, the connection is cut without a goodbye. */
  close(code?: number): void {
    for (const session of this.#sessions) {
      const socket = session.detach();
      if (code === undefined) socket?.terminate();
      else socket?.close(code);
    }
  }

  async delivered(): Promise<void> {
    await Promise.all(this.live.map((session) => session.delivered()));
  }

  async connected(count: number): Promise<void> {
    const deadline = performance.now() + RECONNECT_WINDOW_MS;
    while (this.live.length < count) {
      if (performance.now() > deadline) throw new Error('The bot did not connect to the gateway within 30 s');
      await delay(10);
    }
    await this.delivered();
  }

  duringResume(changes: () => unknown): Promise<void> {
    return this.#interrupt(() => this.close(Close.UnknownError), changes);
  }

  duringNewLogin(changes: () => unknown): Promise<void> {
    return this.#interrupt(() => {
      for (const session of this.#sessions) session.detach()?.send(INVALID_SESSION);
      this.#sessions.clear();
    }, changes);
  }

  async #interrupt(disconnect: () => void, changes: () => unknown): Promise<void> {
    const count = this.live.length;
    if (count === 0) throw new Error('The bot is not connected, so there is no connection to interrupt');
    disconnect();
    const done = (async () => changes())();
    this.#gate = Promise.allSettled([done]);
    await done;
    await this.connected(count);
  }

  #sessionOn(socket: WebSocket): Session | undefined {
    return [...this.#sessions].find((session) => session.socket === socket);
  }

  async #receive(socket: WebSocket, frame: Frame): Promise<void> {
    if (frame.op === Op.Heartbeat) {
      this.#sessionOn(socket)?.confirm(frame.d ?? 0);
      socket.send(JSON.stringify({ op: Op.HeartbeatAck }));
    } else if (frame.op === Op.Identify || frame.op === Op.Resume) {
      await this.#gate;
      if (frame.op === Op.Identify) this.logins++;
      if (socket.readyState !== socket.OPEN) return;
      if (frame.d.token !== this.#world.token)
        socket.close(Close.AuthenticationFailed, 'Authentication failed.');
      else if (frame.op === Op.Identify) this.#identify(socket, frame.d);
      else await this.#resume(socket, frame.d);
    } else if (frame.op !== Op.PresenceUpdate) {
      this.#world.violations.push(`gateway: the stand-in does not serve op ${frame.op} (${Op[frame.op]})`);
    }
  }

  #identify(socket: WebSocket, { intents, shard = [0, 1] }: Identify): void {
    const world = this.#world;
    if (this.startLimit.remaining <= 0) {
      world.violations.push("gateway: logged in with none of the day's logins left, which resets the token");
      socket.close(Close.AuthenticationFailed, 'Authentication failed.');
      return;
    }
    this.startLimit.remaining--;
    const switchedOff =
      Intents.GuildPresences | Intents.MessageContent | (world.membersIntent ? 0 : Intents.GuildMembers);
    if (intents & switchedOff) {
      socket.close(Close.DisallowedIntents, 'Disallowed intent(s).');
      return;
    }
    // A bot that was killed never resumes, and its events would pile up.
    for (const old of this.#sessions)
      if (!old.socket && old.shard[0] === shard[0]) this.#sessions.delete(old);
    const session = new Session(intents, shard);
    session.socket = socket;
    this.#sessions.add(session);
    const guilds = world.botGuilds.filter((guild) => session.serves(guild.id));
    session.send('READY', {
      v: 10,
      user: world.bot.payload(),
      application: { id: world.bot.id, flags: world.applicationFlags },
      guilds: guilds.map(({ id }) => ({ id, unavailable: true })),
      session_id: session.id,
      resume_gateway_url: this.url,
      shard,
    });
    for (const guild of guilds) {
      if (guild.available) session.send('GUILD_CREATE', guildCreatePayload(guild));
      else session.send('GUILD_DELETE', { id: guild.id, unavailable: true });
    }
  }

  async #resume(socket: WebSocket, { session_id, seq }: Resume): Promise<void> {
    const session = [...this.#sessions].find(({ id }) => id === session_id);
    if (!session) {
      socket.send(INVALID_SESSION);
      return;
    }
    session.replay(socket, seq);
    // discord.js drops member events that it handles before RESUMED; the pause makes sure that it does.
    await session.delivered();
    await delay(50);
    if (session.socket !== socket) return;
    session.send('RESUMED', {});
    session.live = true;
  }
}
