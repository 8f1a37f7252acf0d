import { type ConnectOptions, GameError, type Outcome } from '../adapter.ts';
import { type ConsoleNames, hungUpAtLogin, oversize, wrongGame, wrongPassword } from '../failures.ts';
import { field, parseJson, textField } from '../json.ts';
import { refusal } from '../orders.ts';
import { Wire } from '../wire.ts';
import { type Frame, FrameReader, writeFrame, xor } from './frames.ts';

const NAMES: ConsoleNames = {
  console: "Hell Let Loose's RCON (Update 19.1 or later)",
  portSetting: "the RCON port in your host's panel",
  passwordSetting: "the RCON password in your host's panel",
};
const LARGEST_LOGIN_FRAME = 4_096;
export const STATUS = { ok: 200, badRequest: 400, unauthorised: 401 };

export type Request = [name: string, content?: Record<string, string | number>];

export interface Reply {
  status: number;
  message: string;
  /** Usually JSON. */
  content: string;
}

export function outcomeOf(reply: Reply | undefined): Outcome {
  return reply?.status === STATUS.ok ? { ok: true } : refusal(reply?.message);
}

/** One connection to RCON V2. No library on npm speaks its present framing. */
export class Rcon {
  readonly wire: Wire;
  readonly #reader = new FrameReader();
  /** What to do with the reply to each request that is in flight. */
  readonly #awaited = new Map<number, (reply: Reply) => void>();
  #key: Buffer = Buffer.alloc(0);
  #token = '';
  #lastId = 0;

  constructor(options: ConnectOptions) {
    this.wire = new Wire(options, NAMES);
    this.wire.socket.on('data', (chunk: Buffer) => this.#read(chunk));
    void this.wire.closed.then(() => {
      this.#reader.clear();
      this.#awaited.clear();
    });
  }

  logIn(password: string): Promise<void> {
    return this.wire.logIn(
      () => (this.#key.length > 0 ? hungUpAtLogin(NAMES) : wrongGame(NAMES)),
      (done) =>
        this.#send('ServerConnect', '', (greeting) => {
          this.#key = Buffer.from(greeting.content, 'base64');
          if (greeting.status !== STATUS.ok) this.wire.fail(wrongGame(NAMES));
          else this.#sendPassword(password, done);
        }),
    );
  }

  /** Sends them all at once, as the game is slow to answer one after another. It may run them in any order. */
  runAll(requests: readonly Request[]): Promise<Reply[]> {
    if (requests.length === 0) return Promise.resolve([]);
    return this.wire.inTurn(() =>
      this.wire.reply<Reply[]>((done) => {
        const replies: Reply[] = [];
        let due = requests.length;
        for (const [index, [name, content]] of requests.entries()) {
          this.#send(name, content ? JSON.stringify(content) : '', (reply) => {
            if (reply.status === STATUS.unauthorised) this.wire.fail(loginEnded());
            replies[index] = reply;
            if (--due === 0) done(replies);
          });
        }
      }),
    );
  }

  async run(request: Request): Promise<Reply | undefined> {
    return (await this.runAll([request]))[0];
  }

  /** The JSON that the game answers with, or undefined if it gives none. */
  async ask(request: Request): Promise<unknown> {
    const reply = await this.run(request);
    return reply?.status === STATUS.ok ? parseJson(reply.content) : undefined;
  }

  information(name: string): Promise<unknown> {
    return this.ask(['GetServerInformation', { Name: name, Value: '' }]);
  }

  /** A list that the game did not give must not pass for an empty one. */
  failToRead(what: string): GameError {
    const message = `The server did not give its ${what}. If that goes on, check whether a game update has changed RCON.`;
    return this.wire.fail(new GameError('closed', message));
  }

  #sendPassword(password: string, done: () => void): void {
    this.#send('Login', password, ({ status, content }) => {
      if (status === STATUS.unauthorised) this.wire.fail(wrongPassword(NAMES));
      else if (status !== STATUS.ok || !content) this.wire.fail(hungUpAtLogin(NAMES));
      else {
        this.#token = content;
        done();
      }
    });
  }

  #send(name: string, contentBody: string, onReply: (reply: Reply) => void): void {
    const id = this.#lastId;
    this.#lastId = (id + 1) % 2 ** 31;
    this.#awaited.set(id, onReply);
    const body = Buffer.from(JSON.stringify({ authToken: this.#token, version: 2, name, contentBody }));
    this.wire.socket.write(writeFrame({ id, body: xor(body, this.#key) }));
  }

  #read(chunk: Buffer): void {
    this.#reader.push(chunk);
    this.wire.progress();
    while (this.wire.open) {
      const frame = this.#reader.take(this.#token ? this.wire.limits.replyBytes : LARGEST_LOGIN_FRAME);
      if (!frame) return;
      if (typeof frame !== 'string') this.#answer(frame);
      else this.wire.fail(frame === 'too long' && this.#token ? oversize() : wrongGame(NAMES));
    }
  }

  #answer({ id, body }: Frame): void {
    const envelope = parseJson(xor(body, this.#key).toString());
    const status = field(envelope, 'statusCode');
    const onReply = this.#awaited.get(id);
    this.#awaited.delete(id);
    if (typeof status !== 'number' || !onReply) this.wire.fail(wrongGame(NAMES));
    else
      onReply({
        status,
        message: textField(envelope, 'statusMessage'),
        content: textField(envelope, 'contentBody'),
      });
  }
}

function loginEnded(): GameError {
  return new GameError('closed', 'The server no longer accepts this login, so Gatehouse will log in again.');
}
