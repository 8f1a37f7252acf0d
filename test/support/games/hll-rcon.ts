import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { ChoppyWriter } from './sim.ts';

const MAGIC = 0xde450508;
const MESSAGES = {
  200: 'Successfully performed request.',
  400: 'Bad request',
  401: 'Missing authentication credentials',
  500: 'The server encountered an error',
};

export type Answer = { status: keyof typeof MESSAGES; content?: unknown; message?: string } | 'silence';

export function hllFrame(id: number, body: Buffer) {
  const header = Buffer.alloc(12);
  for (const [index, number] of [MAGIC, id, body.length].entries()) header.writeUInt32LE(number, index * 4);
  return Buffer.concat([header, body]);
}

export function scrambled(body: Buffer, key: Buffer | undefined) {
  return key ? Buffer.from(body.map((byte, at) => byte ^ key[at % key.length])) : body;
}

/** The game takes a request's keys in either case. */
const inLowerCase = (json: string) =>
  Object.fromEntries(
    Object.entries(JSON.parse(json) ?? {}).map(([key, value]) => [key.toLowerCase(), value]),
  );

interface Game {
  logIn(password: string): boolean;
  /** The game runs the request in a later frame. */
  enqueue(run: () => void): void;
  run(name: string, args: Record<string, unknown>): Answer;
}

/** The server's side of one RCON V2 connection. */
export class HllPeer {
  token: string | undefined;
  readonly #socket: Socket;
  readonly #writer: ChoppyWriter;
  readonly #game: Game;
  #key: Buffer | undefined;
  #unread = Buffer.alloc(0);

  constructor(socket: Socket, game: Game) {
    this.#socket = socket;
    this.#writer = new ChoppyWriter(socket);
    this.#game = game;
  }

  read(chunk: Buffer) {
    this.#unread = Buffer.concat([this.#unread, chunk]);
    while (this.#unread.length >= 12) {
      if (this.#unread.readUInt32LE(0) !== MAGIC) return void this.#socket.destroy();
      const [id, end] = [this.#unread.readUInt32LE(4), 12 + this.#unread.readUInt32LE(8)];
      if (this.#unread.length < end) return;
      const text = scrambled(this.#unread.subarray(12, end), this.#key).toString();
      this.#unread = this.#unread.subarray(end);
      this.#game.enqueue(() => this.#socket.destroyed || this.#answer(id, text));
    }
  }

  #answer(id: number, text: string) {
    const key = this.#key;
    let name = '';
    let answer: Answer;
    try {
      const request = inLowerCase(text);
      name = request.name;
      answer = this.#run(name, request.contentbody, request.authtoken);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      answer = { status: 400 };
    }
    if (answer === 'silence') return;
    const { status, content = '', message = MESSAGES[status] } = answer;
    const contentBody = typeof content === 'string' ? content : JSON.stringify(content);
    const reply = { statusCode: status, statusMessage: message, version: 2, name, contentBody };
    this.#writer.write(hllFrame(id, scrambled(Buffer.from(JSON.stringify(reply, null, '\t')), key)));
  }

  #run(name: string, content: unknown, token: unknown): Answer {
    if (name === 'ServerConnect') {
      // Not the document's 16 bytes, as a client must take any length.
      this.#key = randomBytes(13);
      return { status: 200, content: this.#key.toString('base64') };
    }
    // The developer's example sends an object, but every client in use sends a string, so only that is taken.
    if (typeof content !== 'string') return { status: 400 };
    if (name === 'Login') {
      if (!this.#key || !this.#game.logIn(content)) return { status: 401 };
      this.token = randomBytes(16).toString('hex').toUpperCase();
      return { status: 200, content: this.token };
    }
    if (!this.token || token !== this.token) return { status: 401 };
    return this.#game.run(name, content ? inLowerCase(content) : {});
  }
}
