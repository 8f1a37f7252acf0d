import { type ConnectOptions, GameError } from '../adapter.ts';
import { parseWallTime, ServerClock, WIDEST_OFFSET } from './clock.ts';
import { type EndMark, GameConsole, isGameError, type Taker } from './console.ts';
import { parseBanEcho, parseLogEvent } from './log.ts';
import { PLAYER_ROW_START, type Player, parsePlayer } from './players.ts';

/** Three frames. */
const FRESH_MS = 150;
/** With the echo turned off nothing is ever crossed off, so only the latest are kept. */
const ECHOES_KEPT = 256;

/** Costs the same frame as a random word, and brings the player list with it. */
const PLAYERS_MARK: EndMark = {
  command: 'lp',
  ends: (line) => /^Total of \d+ in the game$|^\*\*\* ERROR: [\w ]*ommand 'lp'/.test(line),
};

/** A logged-in console, with what it has told us of who is online and what time it is there. */
export class Session {
  readonly console: GameConsole;
  readonly clock: ServerClock;
  readonly #onEvent: ConnectOptions['onEvent'];
  #players: Player[] | undefined;
  #playersAt = Number.NEGATIVE_INFINITY;
  #echoesDue: string[] = [];

  constructor(options: ConnectOptions) {
    this.console = new GameConsole(options, (time, text) => this.#readLog(time, text));
    this.clock = new ServerClock(options.now);
    this.#onEvent = options.onEvent;
  }

  /** Keeps other callers off the console until the task is done. Everything below must run inside it. */
  inTurn<T>(task: () => Promise<T>): Promise<T> {
    return this.console.wire.inTurn(task);
  }

  send(commands: string[], wanted: RegExp, take?: Taker): Promise<string[]> {
    this.#note(commands);
    return this.console.send(commands, wanted, { take });
  }

  /** Like `send`, and leaves a fresh player list behind. */
  async sendAndLook(commands: string[], wanted: RegExp, take?: Taker): Promise<string[]> {
    this.#note(commands);
    const withRows = new RegExp(`${PLAYER_ROW_START.source}|${wanted.source}`);
    const lines = await this.console.send(commands, withRows, { mark: PLAYERS_MARK, take });
    const listed = !isGameError(lines.pop() ?? '');
    this.#players = listed ? lines.flatMap((line) => parsePlayer(line) ?? []) : undefined;
    this.#playersAt = performance.now();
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

  #note(commands: string[]): void {
    if (commands.some((command) => /^(?:kick|ban add) /.test(command))) this.#forgetPlayers();
    const bans = commands.filter((command) => /^ban (?:add|remove) /.test(command));
    this.#echoesDue = [...this.#echoesDue.slice(-ECHOES_KEPT), ...bans];
  }

  #readLog(time: string, text: string): void {
    const now = this.clock.now();
    const wallTime = parseWallTime(time, now);
    // A line can be read long after it was written, so one that fits no time zone teaches nothing.
    if (wallTime !== undefined && Math.abs(wallTime - now) < WIDEST_OFFSET) this.clock.learn(wallTime, now);

    // Ours are known by their text: behind NAT, the address in the echo is not one that we know.
    const echo = parseBanEcho(text);
    if (echo !== undefined) {
      const index = this.#echoesDue.indexOf(echo);
      if (index >= 0) this.#echoesDue.splice(index, 1);
      else this.#onEvent?.({ kind: 'bans_changed' });
      return;
    }
    const event = parseLogEvent(text, this.#players ?? []);
    if (event?.kind === 'joined' || text.startsWith('Player disconnected: ')) this.#forgetPlayers();
    if (event) this.#onEvent?.(event);
  }
}
