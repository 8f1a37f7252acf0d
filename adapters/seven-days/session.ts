import { type ConnectOptions, GameError } from '../adapter.ts';
import { parseWallTime, ServerClock, WIDEST_OFFSET } from './clock.ts';
import { type EndMark, GameConsole, isGameError, type Taker } from './console.ts';
import { commandEvent, parseEcho, parseLogEvent } from './log.ts';
import { PLAYER_ROW_START, type Player, parsePlayer } from './players.ts';

/** A player list counts as current for three frames. */
const FRESH_MS = 150;
/** How many of our commands to remember until the log echoes them. With logging off, it never does. */
const ECHOES_KEPT = 256;

const PLAYERS_END = /^Total of \d+ in the game$|^\*\*\* ERROR: [\w ]*ommand 'lp'/;

/** A logged-in console, with what it has told us of who is online and what time it is there. */
export class Session {
  readonly console: GameConsole;
  readonly clock: ServerClock;
  readonly #onEvent: ConnectOptions['onEvent'];
  #players: Player[] | undefined;
  #playersAt = Number.NEGATIVE_INFINITY;
  #echoesDue: string[] = [];
  /** How many `lp` commands we have sent since the log last echoed one. */
  #looksUnechoed = Number.POSITIVE_INFINITY;
  /** Ending a batch with `lp` costs the same frame as a random word, and brings the player list with it. */
  readonly #playersMark: EndMark = {
    command: 'lp',
    ends: (line) => {
      if (!PLAYERS_END.test(line)) return false;
      // Dated at once, so that a join on the very next line outdates it.
      this.#playersAt = performance.now();
      return true;
    },
  };

  constructor(options: ConnectOptions) {
    this.console = new GameConsole(options, (time, text) => this.#readLog(time, text));
    this.clock = new ServerClock(options.now);
    this.#onEvent = options.onEvent;
  }

  /** Keeps other callers off the console until the task is done. Everything below must run inside it. */
  inTurn<T>(task: () => Promise<T>): Promise<T> {
    return this.console.wire.inTurn(task);
  }

  /** Whether the game's log shows the commands that it runs. An echo may trail its reply. */
  get logsCommands(): boolean {
    return this.#looksUnechoed <= 1;
  }

  send(commands: Iterable<string>, wanted: RegExp, take?: Taker): Promise<string[]> {
    return this.console.send(this.#noted(commands), wanted, { take });
  }

  /** Like `send`, and leaves a fresh player list behind. */
  async sendAndLook(commands: Iterable<string>, wanted: RegExp, take?: Taker): Promise<string[]> {
    this.#looksUnechoed += 1;
    const withRows = new RegExp(`${PLAYER_ROW_START.source}|${wanted.source}`);
    const lines = await this.console.send(this.#noted(commands), withRows, { mark: this.#playersMark, take });
    const listed = !isGameError(lines.pop() ?? '');
    this.#players = listed ? lines.flatMap((line) => parsePlayer(line) ?? []) : undefined;
    return lines.filter((line) => !PLAYER_ROW_START.test(line));
  }

  /** Who is online, or undefined while the world loads. */
  async players(noOlderThanMs = FRESH_MS): Promise<Player[] | undefined> {
    if (performance.now() - this.#playersAt > noOlderThanMs) await this.sendAndLook([], PLAYER_ROW_START);
    return this.#players;
  }

  #forgetPlayers(): void {
    this.#playersAt = Number.NEGATIVE_INFINITY;
  }

  /** Ends the connection over a reply with a part missing, which must never pass for a whole one. */
  unreadable(): GameError {
    return this.console.wire.fail(
      new GameError('closed', "The server's answer was incomplete: check its log for errors."),
    );
  }

  /** The same commands, each noted as ours. An array stays one, so that it is still written at once. */
  #noted(commands: Iterable<string>): Iterable<string> {
    const noted = this.#noteEach(commands);
    return Array.isArray(commands) ? [...noted] : noted;
  }

  *#noteEach(commands: Iterable<string>): Generator<string> {
    for (const command of commands) {
      if (/^(?:kick|ban add) /.test(command)) this.#forgetPlayers();
      if (commandEvent(command)) this.#echoesDue = [...this.#echoesDue.slice(-ECHOES_KEPT), command];
      yield command;
    }
  }

  /** We know our own commands by their text: behind NAT, the address in the echo is not one that we know. */
  #readEcho(command: string): void {
    if (command === 'lp') this.#looksUnechoed = 0;
    const index = this.#echoesDue.indexOf(command);
    const event = index < 0 && commandEvent(command);
    if (index >= 0) this.#echoesDue.splice(index, 1);
    if (event) this.#onEvent?.(event);
  }

  #readLog(time: string, text: string): void {
    const now = this.clock.now();
    const wallTime = parseWallTime(time, now);
    // A line can be read long after it was written, so one that fits no time zone teaches nothing.
    if (wallTime !== undefined && Math.abs(wallTime - now) < WIDEST_OFFSET) this.clock.learn(wallTime, now);

    const echo = parseEcho(text);
    if (echo !== undefined) {
      this.#readEcho(echo);
      return;
    }
    const event = parseLogEvent(text, this.#players ?? []);
    if (event?.kind === 'joined' || text.startsWith('Player disconnected: ')) this.#forgetPlayers();
    if (event) this.#onEvent?.(event);
  }
}
