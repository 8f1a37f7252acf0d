import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { GameId, ServerOptions } from '../../../adapters/adapter.ts';

export interface SimPlayer {
  name: string;
  steam?: string;
  eos?: string;
  ip?: string;
  /** The Steam id of whoever lent them the game. */
  owner?: string;
  xbl?: string;
  psn?: string;
  /** Hell Let Loose's id for a player who is not on Steam. */
  hll?: string;
  /** Minecraft's, with dashes. */
  uuid?: string;
}

export interface SimOptions {
  password?: string;
  now?: () => Date;
  frameMs?: number;
}

export type Fault = undefined | 'hang' | 'reset' | 'garbage';

/**
 * A game that keeps its own lists, as the conformance suite, the soak and the benchmark drive it. The lists are
 * edited as by an admin on the server's own console, with whatever the game then tells its clients.
 */
export interface ListKeepingSim extends GameSim {
  /** What to give `/server add` for the game's own connection options. */
  readonly serverOptions: ServerOptions;
  /** Settings that the bot needs for this game, such as the address of a stand-in that the simulator runs. */
  readonly settings: Record<string, string>;
  /** Made-up player `n`, the same on every server of the game. A Steam player has `steamId(n)`. */
  person(n: number, name?: string): SimPlayer;
  /** The id by which the game's orders know them. */
  idOf(player: SimPlayer): GameId;
  /** The ban that would refuse them now. `until` is null if the game would never end it. */
  banOn(player: SimPlayer): { reason: string; until: Date | null } | undefined;
  /** The value of each id, or the address, that is banned now. */
  bannedIds(): string[];
  /** Bans for good and saves, replacing any ban on them. */
  banInGame(player: SimPlayer, reason: string): void;
  unbanInGame(player: SimPlayer): void;
  /** Whether they are on the list that groups fill: reserved slots where the game has them, or else its whitelist. */
  hasSlot(player: SimPlayer): boolean;
  setSlotInGame(player: SimPlayer, held: boolean): void;
  /** Goes down, and loses its players and whatever was not saved. `up` starts it again. */
  crash(): Promise<void>;
}

const GARBAGE = Buffer.from('\xde\xad\xbe\xef%%% not a game %%%\r\n', 'latin1');

/** Writes to a socket in pieces that end anywhere: inside a line, a frame or a character. */
export class ChoppyWriter {
  readonly #socket: Socket;
  #pieces: Buffer[] = [];
  #writes = 0;
  #ending = false;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  write(data: string | Buffer) {
    if (this.#ending) return;
    const bytes = Buffer.from(data);
    const cut = (++this.#writes * 37) % (bytes.length || 1);
    if (this.#pieces.length === 0) setImmediate(() => this.#flush());
    this.#pieces.push(bytes.subarray(0, cut), bytes.subarray(cut));
  }

  end() {
    this.#ending = true;
    if (this.#pieces.length === 0) this.#socket.end();
  }

  #flush() {
    // A backlog goes out in larger pieces, so that the chopping never sets the pace.
    const piece = Buffer.concat(this.#pieces.splice(0, Math.ceil(this.#pieces.length / 8)));
    if (this.#socket.writable) this.#socket.write(piece);
    if (this.#pieces.length > 0) setImmediate(() => this.#flush());
    else if (this.#ending) this.#socket.end();
  }
}

/** What the games share: a port that can go down, faults, and players. */
export abstract class GameSim {
  port = 0;
  password: string;
  /** `hang` ignores all input, `reset` answers it with a TCP reset, `garbage` with nonsense. */
  fault: Fault;
  readonly online: SimPlayer[] = [];
  readonly kicks: { player: SimPlayer; reason: string }[] = [];
  readonly commands: string[] = [];
  readonly told: { player: SimPlayer; text: string }[] = [];
  logins = 0;
  readonly now: () => Date;
  readonly #sockets = new Set<Socket>();
  #server: Server | undefined;

  constructor(options: SimOptions) {
    this.password = options.password ?? 'sim-password';
    this.now = options.now ?? (() => new Date());
  }

  get connections() {
    return this.#sockets.size;
  }

  async up() {
    if (this.#server) return;
    const server = createServer({ noDelay: true }, (socket) => this.#accept(socket));
    this.#server = server;
    await once(server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (server.address() as AddressInfo).port;
  }

  async down() {
    const server = this.#server;
    if (!server) return;
    this.#server = undefined;
    const closed = [server, ...this.#sockets].map((part) => new Promise((done) => part.once('close', done)));
    server.close();
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(closed);
  }

  stop() {
    return this.down();
  }

  leave(nameOrId: string) {
    this.drop(this.player(nameOrId));
  }

  abstract join(player: SimPlayer): boolean;
  abstract chat(nameOrId: string, text: string): void;

  /** Greets a new connection, and returns what reads its bytes. */
  protected abstract serve(socket: Socket): (chunk: Buffer) => void;

  protected player(nameOrId: string) {
    const bare = nameOrId.replace(/^(Steam|EOS|XBL|PSN)_/, '');
    const player =
      this.online.find(({ steam, eos, xbl, psn, hll, uuid }) =>
        [steam, eos, xbl, psn, hll, uuid].includes(bare),
      ) ?? this.online.find(({ name }) => name === nameOrId);
    if (!player) throw new Error(`${nameOrId} is not online`);
    return player;
  }

  protected drop(player: SimPlayer) {
    const index = this.online.indexOf(player);
    if (index >= 0) this.online.splice(index, 1);
  }

  #accept(socket: Socket) {
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket));
    socket.on('error', () => socket.destroy());
    const misbehave = () => {
      if (this.fault === 'reset') socket.resetAndDestroy();
      if (this.fault === 'garbage') socket.write(GARBAGE);
    };
    const read = this.fault ? undefined : this.serve(socket);
    socket.on('data', (chunk: Buffer) => (this.fault ? misbehave() : read?.(chunk)));
    misbehave();
  }
}
