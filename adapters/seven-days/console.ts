import { randomBytes } from 'node:crypto';
import { Telnet } from 'telnet-client';
import type { ConnectOptions } from '../adapter.ts';
import { oversize } from '../failures.ts';
import { Wire } from '../wire.ts';
import { Login, NUDGE, PADDING, TELNET_NAMES } from './login.ts';

const LOG_LINE = /^(\d{4}-\d\d-\d\dT\d\d[:.]\d\d[:.]\d\d) \d+(?:[.,]\d+)? [A-Z]{3} (.*)$/s;
/** Lines that hold text written by players. */
const PLAYER_TEXT = /^(?:\d{4}-\d\d-\d\dT|\d+\. id=|Kicking Player )/;
const GAME_ERROR = '*** ERROR: ';

/** The game marks no reply's end, so each batch finishes with a command whose last line we know. */
export interface EndMark {
  command: string;
  ends(line: string): boolean;
}

/** Gives true for a line that it has dealt with, which is then left out of the reply. */
export type Taker = (line: string) => boolean;

function unknownCommand(word: string): string {
  return `${GAME_ERROR}unknown command '${word}'`;
}

function randomMark(): EndMark {
  const command = `gh${randomBytes(8).toString('hex')}`;
  return { command, ends: (line) => line === unknownCommand(command) };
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
  #lastCharacter = '';
  #bytesSinceRequest = 0;

  constructor(options: ConnectOptions, onLog: (time: string, text: string) => void) {
    this.wire = new Wire(options, TELNET_NAMES);
    this.#onLog = onLog;
  }

  async logIn(password: string): Promise<void> {
    this.#login = new Login(this.wire, password);
    const loggedIn = this.#login.run();
    void this.#drain();
    await loggedIn;
  }

  /**
   * Sends a batch, and returns the errors and the lines that match `wanted`, the mark's last line included.
   * Stack traces come with no prefix, so any other line is noise, and is no sign that the reply is coming.
   */
  send(
    commands: string[],
    wanted: RegExp,
    { mark = randomMark(), take }: { mark?: EndMark; take?: Taker | undefined } = {},
  ): Promise<string[]> {
    const reply = this.wire.reply<string[]>((done) => {
      const lines: string[] = [];
      this.#bytesSinceRequest = 0;
      this.#onLine = (line): void => {
        if (mark.ends(line)) {
          this.#onLine = undefined;
          done(line === unknownCommand(mark.command) ? lines : [...lines, line]);
        } else if (wanted.test(line) || (isGameError(line) && line !== unknownCommand(NUDGE))) {
          if (!take?.(line)) lines.push(line);
          this.wire.progress();
        }
      };
      this.wire.socket.write([...commands, mark.command, PADDING].join('\r\n'));
    });
    // A failure's stack keeps this console alive for as long as the failure is kept, so it must let go of the lines.
    return reply.catch((failure) => {
      this.#onLine = undefined;
      throw failure;
    });
  }

  /** Without `exit` the server logs an exception. */
  close(): Promise<void> {
    return this.wire.close(() => this.wire.socket.write(`exit\r\n${PADDING}`));
  }

  async #drain(): Promise<void> {
    if (!this.wire.open) return;
    const telnet = new Telnet();
    await telnet.connect({
      sock: this.wire.socket,
      negotiationMandatory: false,
      disableLogon: true,
      shellPrompt: null,
      encoding: 'utf8',
      timeout: 0,
    });
    for (
      let piece = await telnet.nextData();
      piece !== null && this.wire.open;
      piece = await telnet.nextData()
    ) {
      if (!this.#login) this.#read(piece);
      else {
        const greeting = this.#login.read(piece);
        if (greeting === undefined) continue;
        this.#login = undefined;
        this.#endsLinesWithCrlf = greeting.endsWith('\r\n');
      }
    }
  }

  /** Takes a line or part of one. */
  #read(piece: string): void {
    const endsWithCrlf = (this.#lastCharacter + piece.slice(-2)).endsWith('\r\n');
    this.#lastCharacter = piece.at(-1) ?? this.#lastCharacter;
    this.#partial += piece;
    if (this.#partial.length > this.wire.limits.pieceBytes) this.wire.fail(oversize());
    if (!piece.endsWith('\n') || !this.wire.open) return;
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
