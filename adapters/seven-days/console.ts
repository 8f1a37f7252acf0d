import { randomBytes } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import { Telnet } from 'telnet-client';
import type { ConnectOptions } from '../adapter.ts';
import { oversize } from '../failures.ts';
import { Wire } from '../wire.ts';
import { Login, NUDGE, PADDING, TELNET_NAMES } from './login.ts';

const LOG_LINE = /^(\d{4}-\d\d-\d\dT\d\d[:.]\d\d[:.]\d\d) \d+(?:[.,]\d+)? [A-Z]{3} (.*)$/s;
/** Lines that hold text written by players. */
const PLAYER_TEXT = /^(?:\d{4}-\d\d-\d\dT|\d+\. id=|Kicking Player | +-?\d+: )/;
/** Enough queued in the game that it never idles, and few enough that a batch can give way within a third of a second. */
const COMMANDS_AHEAD = 6;
const GAME_ERROR = '*** ERROR: ';
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** The game marks no reply's end, so each batch finishes with a command whose last line we know. */
export interface EndMark {
  command: string;
  ends(line: string): boolean;
}

/** Sees each line first. It gives true for one of the reply that it has dealt with, which is then left out. */
export type Taker = (line: string) => boolean;

function unknownCommand(word: string): string {
  return `${GAME_ERROR}unknown command '${word}'`;
}

function randomMark(): EndMark {
  const command = `gh${randomBytes(8).toString('hex')}`;
  const answer = unknownCommand(command);
  return { command, ends: (line) => line === answer };
}

export function isGameError(line: string): boolean {
  return line.startsWith(GAME_ERROR);
}

/**
 * The telnet console as lines. `telnet-client` is only the transport: its own login repeats a wrong password
 * until the game locks us out, and its `exec` needs a prompt, which the game lacks.
 */
export class GameConsole {
  readonly wire: Wire;
  readonly #onLog: (time: string, text: string) => void;
  #login: Login | undefined;
  #onLine: ((line: string) => void) | undefined;
  #endsLinesWithCrlf = true;
  #partial = '';
  #lastCharacter = 0;
  #bytesSinceRequest = 0;
  /** Whether the chunk that is being read holds part of the awaited reply. */
  #replyWentOn = false;

  constructor(options: ConnectOptions, onLog: (time: string, text: string) => void) {
    this.wire = new Wire(options, TELNET_NAMES);
    this.#onLog = onLog;
  }

  async logIn(password: string): Promise<void> {
    this.#login = new Login(this.wire, password);
    const loggedIn = this.#login.run();
    void this.#listen();
    await loggedIn;
  }

  /**
   * Sends a batch, and returns the errors and the lines that match `wanted`, the mark's last line included.
   * An array is written at once. A generator is asked for a few commands, then for one more at each such line.
   * Stack traces come with no prefix, so any other line is noise, and is no sign that the reply is coming.
   */
  send(
    commands: Iterable<string>,
    wanted: RegExp,
    { mark = randomMark(), take }: { mark?: EndMark; take?: Taker | undefined } = {},
  ): Promise<string[]> {
    const reply = this.wire.reply<string[]>((done) => {
      const lines: string[] = [];
      const write = this.#writer(commands, mark);
      this.#bytesSinceRequest = 0;
      this.#onLine = (line): void => {
        if (mark.ends(line)) {
          this.#onLine = undefined;
          done(line === unknownCommand(mark.command) ? lines : [...lines, line]);
          return;
        }
        if (!take?.(line)) {
          if (!wanted.test(line) && (!isGameError(line) || line === unknownCommand(NUDGE))) return;
          lines.push(line);
        }
        this.#replyWentOn = true;
        write(1);
      };
      write(Array.isArray(commands) ? commands.length + 1 : COMMANDS_AHEAD);
    });
    // A failure's stack keeps this console alive for as long as the failure is kept, so it must let go of the lines.
    return reply.catch((failure) => {
      this.#onLine = undefined;
      throw failure;
    });
  }

  /** Gives a function that writes the next `count` commands, and the mark once they run out. */
  #writer(commands: Iterable<string>, mark: EndMark): (count: number) => void {
    const rest = commands[Symbol.iterator]();
    let next = rest.next();
    let marked = false;
    return (count) => {
      if (marked) return;
      const lines: string[] = [];
      for (; !next.done && lines.length < count; next = rest.next()) lines.push(next.value);
      marked = next.done === true;
      this.wire.socket.write([...lines, ...(marked ? [mark.command] : []), PADDING].join('\r\n'));
    };
  }

  /** Without `exit` the server logs an exception. */
  close(): Promise<void> {
    return this.wire.close(() => this.wire.socket.write(`exit\r\n${PADDING}`));
  }

  async #listen(): Promise<void> {
    if (!this.wire.open) return;
    const telnet = new Telnet();
    const decoder = new StringDecoder('utf8');
    // The library's own listener queues every line for `nextData`, at a promise each: too slow for a long list.
    telnet.removeAllListeners('data').on('data', (chunk: Buffer) => this.#split(decoder.write(chunk)));
    await telnet.connect({
      sock: this.wire.socket,
      negotiationMandatory: false,
      disableLogon: true,
      shellPrompt: null,
      encoding: 'utf8',
      timeout: 0,
    });
  }

  #split(text: string): void {
    for (let start = 0; start < text.length && this.wire.open; ) {
      const end = text.indexOf('\n', start) + 1 || text.length;
      const piece = text.slice(start, end);
      start = end;
      if (this.#login) this.#readGreeting(this.#login, piece);
      else this.#read(piece);
    }
    // Once for the chunk: restarting the timer for each of 100,000 rows would take longer than reading them.
    if (this.#replyWentOn) this.wire.progress();
    this.#replyWentOn = false;
  }

  #readGreeting(login: Login, piece: string): void {
    const greeting = login.read(piece);
    if (greeting === undefined) return;
    this.#login = undefined;
    this.#endsLinesWithCrlf = greeting.endsWith('\r\n');
  }

  /** Takes a line or part of one. */
  #read(piece: string): void {
    const endsLine = piece.charCodeAt(piece.length - 1) === LINE_FEED;
    const beforeLast = piece.length > 1 ? piece.charCodeAt(piece.length - 2) : this.#lastCharacter;
    const endsWithCrlf = endsLine && beforeLast === CARRIAGE_RETURN;
    this.#lastCharacter = piece.charCodeAt(piece.length - 1);
    this.#partial += piece;
    if (this.#partial.length > this.wire.limits.pieceBytes) this.wire.fail(oversize());
    if (!endsLine || !this.wire.open) return;
    // A bare line feed in a name or in chat must not start a line that passes for the game's own.
    if (!endsWithCrlf && this.#endsLinesWithCrlf && PLAYER_TEXT.test(this.#partial)) return;
    const line = this.#partial.slice(0, endsWithCrlf ? -2 : -1);
    this.#partial = '';

    const log = LOG_LINE.exec(line);
    if (log) this.#onLog(log[1] ?? '', log[2] ?? '');
    else {
      this.#bytesSinceRequest += Buffer.byteLength(line) + 2;
      if (this.#bytesSinceRequest > this.wire.limits.replyBytes) this.wire.fail(oversize());
      else this.#onLine?.(line);
    }
  }
}
