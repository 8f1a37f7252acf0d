import { randomUUID } from 'node:crypto';
import { GatewayIntentBits as Intents, GatewayOpcodes as Op } from 'discord.js';
import type { WebSocket } from 'ws';

function intentFor(event: string): number {
  if (event.startsWith('GUILD_MEMBER_')) return Intents.GuildMembers;
  if (event.startsWith('GUILD_BAN_')) return Intents.GuildModeration;
  return /^(GUILD|CHANNEL)_/.test(event) ? Intents.Guilds : 0;
}

/** One login. It outlives its socket, and keeps the events that a resume would need. */
export class Session {
  readonly id = randomUUID();
  socket?: WebSocket;
  /** False from losing the socket until RESUMED. */
  live = true;
  #sequence = 0;
  #unconfirmed: { sequence: number; frame: string }[] = [];

  constructor(
    readonly intents: number,
    readonly shard: [id: number, count: number],
  ) {}

  /** What belongs to no guild goes to shard 0. */
  serves(guildId: string | undefined): boolean {
    const [id, count] = this.shard;
    return Number((BigInt(guildId ?? 0) >> 22n) % BigInt(count)) === id;
  }

  send(event: string, data: object): void {
    const intent = intentFor(event);
    if ((this.intents & intent) !== intent) return;
    const sequence = ++this.#sequence;
    const frame = JSON.stringify({ op: Op.Dispatch, t: event, s: sequence, d: data });
    this.#unconfirmed.push({ sequence, frame });
    this.socket?.send(frame);
  }

  confirm(sequence: number): void {
    this.#unconfirmed = this.#unconfirmed.filter((event) => event.sequence > sequence);
  }

  replay(socket: WebSocket, after: number): void {
    this.confirm(after);
    this.socket = socket;
    for (const { frame } of this.#unconfirmed) socket.send(frame);
  }

  /** Gives up the socket, for the caller to close as it likes. */
  detach(): WebSocket | undefined {
    const { socket } = this;
    this.socket = undefined;
    this.live = false;
    return socket;
  }

  /** Frames arrive in order, so a pong means that the client has read all that came before. */
  delivered(): Promise<void> {
    const { socket } = this;
    if (!socket) return Promise.resolve();
    const mark = randomUUID();
    return new Promise((resolve) => {
      const done = () => {
        socket.off('pong', onPong).off('close', done);
        resolve();
      };
      const onPong = (data: Buffer) => String(data) === mark && done();
      socket.on('pong', onPong).on('close', done).ping(mark);
    });
  }
}
