import type { NamedId, OnlinePlayer, Outcome, SeenName } from '../../adapter.ts';
import { refusal } from '../../orders.ts';
import { shareAnId } from '../../text.ts';
import { kindOf, madeUpName, playerId } from '../ids.ts';
import { type Console, UNKNOWN_PLAYER } from './console.ts';
import { asMessage, asTarget, isSafeName } from './syntax.ts';

const HEADING = /There are (\d+) of a max(?: of)? \d+ players online:/;
const ROW = /(\S+) \(([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\)/g;
const NOT_ONLINE = 'No player was found';
/** The size of the game's own cache of names. */
const MOST_MET = 1000;
/** The game keeps a name in that cache for a calendar month. */
const CACHED_DAYS = { least: 28, most: 31 };
const DAY_MS = 86_400_000;

export const UNSAFE_NAME =
  'Their name is one that RCON could read as a command or as other players. Use the management protocol, which takes UUIDs.';

/** Who is on the server, who has been on it since we connected, and orders to those who are there. */
export class Players {
  readonly #console: Console;
  readonly #now: () => Date;
  /** By lower-cased name, like the game's own cache, which these players are sure to be in. */
  readonly #met = new Map<string, SeenName>();
  #offlineMode: boolean | undefined;

  constructor(console: Console, now: () => Date) {
    this.#console = console;
    this.#now = now;
  }

  /** As far as we know, without asking. */
  get offlineMode(): boolean {
    return this.#offlineMode ?? false;
  }

  /** Only a server in offline mode accepts a name that nobody has. Taking it off the whitelist changes nothing. */
  async checkOfflineMode(): Promise<boolean> {
    if (this.#offlineMode === undefined) await this.list();
    if (this.#offlineMode === undefined) {
      const { meaning } = await this.#console.order(`whitelist remove ${madeUpName()}`, {
        accepted: 'Player is not whitelisted',
        refused: UNKNOWN_PLAYER,
      });
      this.#offlineMode ??= meaning && meaning === 'accepted';
    }
    return this.offlineMode;
  }

  /** The last player whom we saw join under this name, in any case, while the game is sure to remember them. */
  metAs(name: string): NamedId | undefined {
    const met = this.#met.get(name.toLowerCase());
    return met && this.#daysSince(met) < CACHED_DAYS.least ? met : undefined;
  }

  /** Whether the game may still take this name for this player. */
  mayBeCached(player: SeenName): boolean {
    return this.#daysSince(player) <= CACHED_DAYS.most;
  }

  #daysSince({ seenAt = this.#now() }: SeenName): number {
    return (this.#now().getTime() - seenAt.getTime()) / DAY_MS;
  }

  async list(): Promise<NamedId[] | undefined> {
    const players = await this.#console.ask('list uuids', parsePlayers);
    for (const player of players ?? []) {
      const kind = kindOf(player.id.value);
      if (kind !== 'bedrock') this.#offlineMode = kind === 'offline';
      this.#met.delete(player.name.toLowerCase());
      this.#met.set(player.name.toLowerCase(), { ...player, seenAt: this.#now() });
      if (this.#met.size > MOST_MET) this.#met.delete(this.#met.keys().next().value ?? '');
    }
    return players;
  }

  async kick(player: OnlinePlayer, reason: string): Promise<Outcome> {
    const name = await this.#presentName(player);
    if (typeof name !== 'string') return name ?? { ok: true };
    const command = `kick ${asTarget(name)} ${asMessage(reason)}`.trimEnd();
    const { meaning, text } = await this.#console.order(command, { done: 'Kicked ', left: NOT_ONLINE });
    return meaning ? { ok: true } : refusal(text);
  }

  async tell(player: OnlinePlayer, text: string): Promise<Outcome> {
    const name = await this.#presentName(player);
    if (typeof name !== 'string') return name ?? refusal(NOT_ONLINE);
    // Not every server confirms a whisper, so only a complaint counts as a failure.
    const reply = await this.#console.require(`tell ${asTarget(name)} ${asMessage(text)}`, (each) => each);
    const failed =
      !reply.includes('You whisper') && (reply.includes(NOT_ONLINE) || reply.includes('<--[HERE]'));
    return failed ? refusal(reply) : { ok: true };
  }

  /** The name that reaches this player and nobody else, why there is none, or undefined if they have left. */
  async #presentName({ ids }: OnlinePlayer): Promise<string | Outcome | undefined> {
    const online = await this.list();
    if (!online) return { ok: false, error: 'The server did not say who is on it.' };
    const name = online.find(({ id }) => shareAnId([id], ids))?.name;
    if (name === undefined) return undefined;
    const namesakes = online.filter((other) => other.name.toLowerCase() === name.toLowerCase());
    return isSafeName(name) && namesakes.length === 1 ? name : { ok: false, error: UNSAFE_NAME };
  }
}

function parsePlayers(reply: string): NamedId[] | undefined {
  const heading = HEADING.exec(reply);
  if (!heading) return undefined;
  const rows = [...reply.slice(heading.index + heading[0].length).matchAll(ROW)].slice(0, Number(heading[1]));
  if (rows.length < Number(heading[1])) return undefined;
  return rows.map(([, name = '', uuid = '']) => ({ id: playerId(uuid), name }));
}
