import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { type ConnectOptions, GameError } from '../adapter.ts';
import { type ConsoleNames, closedByUs, oversize, wrongGame, wrongPassword } from '../failures.ts';
import { parseJson } from '../json.ts';
import { secure } from '../tls.ts';
import { Wire } from '../wire.ts';

const NAMES: ConsoleNames = {
  console: "Rust's WebRCON (rcon.web 1)",
  portSetting: 'rcon.port',
  passwordSetting: 'rcon.password',
};
/** All that the game answers to a wrong password: a WebSocket close frame, with no HTTP reply before it. */
const WRONG_PASSWORD = Buffer.from([0x88, 0x02, 0x03, 0xe8]);
const LARGEST_ID = 2 ** 31 - 1;
const LONGER_THAN_A_LOG_LINE = 16_384;
const END_MARK = 'echo gatehouse';

const frameSchema = z.object({
  Identifier: z.number(),
  Message: z.string().nullish(),
  Type: z.unknown().optional(),
});

/** What the game sends unasked. */
export type Push = { kind: 'chat' | 'log'; text: string };

/** Runs the commands in order, and gives each one's frames: what it logged, then its reply. An unknown one has none. */
export type Run = (commands: readonly string[]) => Promise<string[][]>;

/** The game never answers a close frame, and goes on counting a connection that was closed politely. */
class ResettingWire extends Wire {
  override fail(failure: GameError): GameError {
    if (this.socket.readyState === 'open') this.socket.resetAndDestroy();
    return super.fail(failure);
  }
}

/** Rust's console: JSON frames over a WebSocket whose path is the password. */
export class WebRcon {
  readonly wire: Wire;
  onPush: (push: Push) => void = () => {};
  /** What to pin for the server's certificate, if it uses TLS. */
  fingerprint: string | undefined;
  /** The stream under the WebSocket: the wire's socket, or TLS on top of it. */
  #stream: Socket;
  #socket: WebSocket | undefined;
  #onReply: ((id: number, text: string) => void) | undefined;
  /** The commands that will go out together next, and their frames once those have come. */
  #next: { commands: string[]; frames: Promise<string[][]> } | undefined;
  #inFlight: Promise<unknown> = Promise.resolve();
  #lastId = 0;
  #readAtFrameEnd = 0;

  constructor(options: ConnectOptions) {
    this.wire = new ResettingWire(options, NAMES);
    this.#stream = this.wire.socket;
  }

  logIn(options: ConnectOptions): Promise<void> {
    if (options.options?.encryption !== 'on')
      return this.wire.logIn(hungUp, (done) => this.#upgrade(options, done));
    return this.wire.logIn(
      () => (this.fingerprint ? hungUp() : notTls()),
      (done) =>
        this.wire.socket.once('connect', () =>
          secure(this.wire, options, notTls, (stream, fingerprint) => {
            this.#stream = stream;
            this.fingerprint = fingerprint;
            this.#upgrade(options, done);
          }),
        ),
    );
  }

  /** Resolves once the game has run a command, however long that takes. */
  whenRunning(): Promise<void> {
    return new Promise((resolve) => this.#send([], () => resolve()));
  }

  /** Calls that are made together share one frame of the game. A task of several steps takes its turn first. */
  readonly run: Run = async (commands) => {
    if (commands.length === 0) return [];
    this.#next ??= this.#gather();
    const end = this.#next.commands.push(...commands);
    return (await this.#next.frames).slice(end - commands.length, end);
  };

  /** Runs `task` when those before it have finished. */
  inTurn<T>(task: (run: Run) => Promise<T>): Promise<T> {
    return this.wire.inTurn(() => task(this.run));
  }

  close(): Promise<void> {
    return this.wire.close(() => this.wire.fail(closedByUs()));
  }

  #upgrade({ host, port, password }: ConnectOptions, done: () => void): void {
    const socket = new WebSocket(`ws://${host.includes(':') ? `[${host}]` : host}:${port}`, {
      createConnection: () => this.#stream,
      // The game compares the path byte for byte, and a URL would be rewritten, and shown in errors.
      finishRequest: (request) => {
        Object.defineProperty(request, 'path', { value: `/${Buffer.from(password).toString('latin1')}` });
        request.end();
      },
      maxPayload: this.wire.limits.replyBytes,
      perMessageDeflate: false,
      skipUTF8Validation: true,
    });
    this.#socket = socket;
    socket.on('error', (error) => this.#explain(error));
    socket.on('message', (data) => this.#read(data.toString()));
    socket.once('open', () => {
      this.#stream.on('data', () => this.#afterChunk());
      done();
    });
  }

  #gather(): { commands: string[]; frames: Promise<string[][]> } {
    const commands: string[] = [];
    const frames = this.#inFlight.then(async () => {
      await setImmediate();
      this.#next = undefined;
      return this.wire.reply<string[][]>((done) => this.#send(commands, done));
    });
    // Holding `frames` itself would keep the last reply, which can be a whole ban list, in memory.
    const forget = (): void => {};
    this.#inFlight = frames.then(forget, forget);
    return { commands, frames };
  }

  /** A command may bring any number of frames. Order is kept, so the answer to an `echo` after them ends the batch. */
  #send(commands: readonly string[], done: (frames: string[][]) => void): void {
    if (this.#lastId + commands.length >= LARGEST_ID) this.#lastId = 0;
    const firstId = this.#lastId + 1;
    const frames = commands.map((): string[] => []);
    let bytes = 0;
    this.#onReply = (id, text): void => {
      if (id === firstId + commands.length) {
        this.#onReply = undefined;
        done(frames);
      }
      const own = frames[id - firstId];
      if (!own) return;
      own.push(text);
      bytes += text.length + 1;
      if (bytes > this.wire.limits.replyBytes) this.wire.fail(oversize());
      else this.wire.progress();
    };
    this.#stream.cork();
    for (const command of [...commands, END_MARK])
      this.#socket?.send(JSON.stringify({ Identifier: ++this.#lastId, Message: command, Name: 'Gatehouse' }));
    this.#stream.uncork();
  }

  /** A ban list is one frame however long, so a frame that is still arriving counts as progress. Log lines do not. */
  #afterChunk(): void {
    if (this.#stream.bytesRead - this.#readAtFrameEnd > LONGER_THAN_A_LOG_LINE) this.wire.progress();
  }

  #read(json: string): void {
    this.#readAtFrameEnd = this.#stream.bytesRead;
    const frame = frameSchema.safeParse(parseJson(json)).data;
    if (!frame) return void this.wire.fail(wrongGame(NAMES));
    const text = frame.Message ?? '';
    if (frame.Type === 'Chat') this.onPush({ kind: 'chat', text });
    else if (frame.Identifier === 0) this.onPush({ kind: 'log', text });
    else this.#onReply?.(frame.Identifier, text);
  }

  /** The socket's own errors are left to the wire. */
  #explain({ code, rawPacket }: Error & { code?: string; rawPacket?: Buffer }): void {
    if (rawPacket?.length && WRONG_PASSWORD.subarray(0, rawPacket.length).equals(rawPacket))
      this.wire.fail(wrongPassword(NAMES));
    else if (code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') this.wire.fail(oversize());
    else if (code === undefined || /^(?:HPE|WS)_/.test(code)) this.wire.fail(wrongGame(NAMES));
  }
}

function hungUp(): GameError {
  return new GameError(
    'closed',
    'The server hung up at the login. If it has rcon.ssl set, use /server edit encryption:on. Otherwise check that rcon.web is 1, and that other tools on this machine have not used up rcon.maxconnectionsperip.',
  );
}

function notTls(): GameError {
  return new GameError(
    'wrong_game',
    'That port does not speak TLS. Check it against rcon.port, or use /server edit encryption:off if the server has no rcon.ssl.',
  );
}
