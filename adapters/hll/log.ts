import type { GameEvent, OnlinePlayer } from '../adapter.ts';
import { listField, textField } from '../json.ts';
import { listPlayers } from './players.ts';
import type { Rcon } from './rcon.ts';

const POLL_EVERY_MS = 2_000;
/** Each look goes back this far past the one before, so that no line falls between two. */
const OVERLAP_SECONDS = 10;
const MOST_SECONDS = 300;
const NAME_LENGTH = 20;
/** The line's age, which differs at each look, and then its Unix time. */
const STAMP = /^\[[^\]()]* \((\d+)\)\] /;

/** The game pushes nothing, so its log is asked for again and again. */
export class LogWatcher {
  readonly #rcon: Rcon;
  readonly #now: () => Date;
  readonly #onEvent: (event: GameEvent) => void;
  /** The lines of the last look. They have no serial number, so one that is there twice is here twice. */
  #seen: string[] = [];
  #lookedAt: number;

  constructor(rcon: Rcon, now: () => Date, onEvent: (event: GameEvent) => void) {
    this.#rcon = rcon;
    this.#now = now;
    this.#onEvent = onEvent;
    this.#lookedAt = now().getTime();
  }

  /** Reports what is logged from now until the connection ends. */
  async start(): Promise<void> {
    await this.#newLines();
    const { wire } = this.#rcon;
    const timer = setTimeout(() => {
      // A failure is reported through the connection's `closed`.
      this.#report().then(
        () => wire.open && timer.refresh(),
        () => {},
      );
    }, POLL_EVERY_MS);
    void wire.closed.then(() => clearTimeout(timer));
  }

  async #report(): Promise<void> {
    const lines = await this.#newLines();
    if (lines.some((line) => line.startsWith('BAN: '))) this.#onEvent({ kind: 'bans_changed' });
    const ofPlayers = lines.filter((line) => /^(?:CHAT\[|CONNECTED )/.test(line));
    const players = (ofPlayers.length > 0 && (await listPlayers(this.#rcon))) || [];
    for (const event of ofPlayers.flatMap((line) => playerEvent(line, players) ?? [])) this.#onEvent(event);
  }

  async #newLines(): Promise<string[]> {
    const now = this.#now().getTime();
    const elapsed = Math.max(0, Math.ceil((now - this.#lookedAt) / 1_000));
    const LogBackTrackTime = Math.min(elapsed + OVERLAP_SECONDS, MOST_SECONDS);
    const entries = listField(
      await this.#rcon.ask(['GetAdminLog', { LogBackTrackTime, Filters: '' }]),
      'entries',
    );
    if (!entries) return [];
    const before = this.#seen;
    this.#lookedAt = now;
    this.#seen = entries.map((entry) => textField(entry, 'message').replace(STAMP, '$1 '));
    const repeats = new Map<string, number>();
    for (const line of before) repeats.set(line, (repeats.get(line) ?? 0) + 1);
    return this.#seen.flatMap((line) => {
      const left = repeats.get(line) ?? 0;
      repeats.set(line, left - 1);
      return left > 0 ? [] : line.replace(/^\d+ /, '');
    });
  }
}

/**
 * Names and chat are not escaped, so either can imitate another player's line. A line therefore counts only if it
 * begins with the name and id of exactly one player who is online.
 */
function playerEvent(line: string, players: readonly OnlinePlayer[]): GameEvent | undefined {
  const chat = /^CHAT\[\w+\]\[(.*)$/s.exec(line)?.[1];
  const events = players.flatMap((player): GameEvent[] => {
    const [id] = player.ids;
    const names = [...new Set([player.name, player.name.slice(0, NAME_LENGTH)])];
    if (!id) return [];
    if (chat === undefined)
      return names.some((name) => line === `CONNECTED ${name} (${id.value})`)
        ? [{ kind: 'joined', player }]
        : [];
    return names.flatMap((name) => {
      const rest = chat.startsWith(name) ? chat.slice(name.length) : '';
      const [, speaker, text = ''] = /^\(\w+\/(\w+)\)\]: (.*)$/s.exec(rest) ?? [];
      return speaker === id.value ? [{ kind: 'chat', player, text }] : [];
    });
  });
  return events.length === 1 ? events[0] : undefined;
}
