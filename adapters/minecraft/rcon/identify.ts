import { isIPv4 } from 'node:net';
import type { BanTarget, ConnectOptions, NamedId } from '../../adapter.ts';
import { kindOf, offlineId } from '../ids.ts';
import type { BanRow } from './ban-rows.ts';
import { orOutage } from './names.ts';
import type { Players } from './players.ts';

/** A long list is worked through over several readings, so that it leaves Mojang's limit to our own orders. */
const NAMES_PER_READING = 200;

interface Subject {
  id: BanTarget;
  /** The name or address as the row has it. */
  text: string;
}

/** The names that a row could be on, the longest first: `griefingBo` may be `griefing` and `Bo`, or `griefin` and `gBo`. */
function candidatesOf({ subject, before }: BanRow): string[] {
  if (subject) return [subject];
  const run = /[.*]?\w{1,16}$/.exec(before.slice(-17))?.[0] ?? '';
  return [...run].map((_letter, index) => run.slice(index)).filter((name) => name.length > 1);
}

/** Digits that follow a word or a sentence. After `rule ` or `2.`, some of them belong to the reason before. */
const ADDRESS_AT_END = /(?<![\s#\d]|\d[.,:/-])\d+(?:\.\d{1,3}){3}$/;

/** The address that each row is on. A row is left out if the reason before it seems to end in a number. */
export function identifyAddresses(rows: BanRow[]): Map<BanRow, Subject> {
  const subjects = new Map<BanRow, Subject>();
  for (const row of rows) {
    const text = row.subject ?? ADDRESS_AT_END.exec(row.before.slice(-32))?.[0] ?? '';
    if (isIPv4(text)) subjects.set(row, { id: { type: 'ip', value: text }, text });
  }
  return subjects;
}

/** Works out whom the bans made in the game are on. A row that leaves real doubt is left out. */
export class RowIdentifier {
  readonly #players: Players;
  readonly #sources: ConnectOptions['names'];
  /** What Mojang said of each lower-cased name. It is kept, as a row stays on its player through a rename. */
  readonly #registered = new Map<string, NamedId | undefined>();
  /** By lower-cased name: players whom the game has shown to be banned, or who were identified before. */
  readonly #banned = new Map<string, NamedId>();

  constructor(players: Players, sources: ConnectOptions['names']) {
    this.#players = players;
    this.#sources = sources;
  }

  noteBanned(player: NamedId): void {
    this.#banned.set(player.name.toLowerCase(), player);
  }

  /** A player has one row at most, so none is on the `tagged` UUIDs, which have ours. */
  async identify(rows: BanRow[], tagged: ReadonlySet<string>): Promise<Map<BanRow, Subject>> {
    const names = [...new Set(rows.flatMap(candidatesOf).map((name) => name.toLowerCase()))];
    const listed = new Set(names);
    for (const known of [this.#banned, this.#registered])
      for (const name of known.keys()) if (!listed.has(name)) known.delete(name);
    if (names.length === 0) return new Map();
    const seen = await this.#seenAs(names, tagged);
    if (!this.#players.offlineMode) await this.#askMojang(names);

    const subjects = new Map<BanRow, Subject>();
    for (const row of rows) {
      const player = this.#choose(row, seen);
      if (!player || tagged.has(player.id.value)) continue;
      this.noteBanned(player);
      subjects.set(row, { id: player.id, text: player.name });
    }
    return subjects;
  }

  /** The longest name that is anybody's, if the community knows them alone or nobody else could be meant. */
  #choose(row: BanRow, seen: Map<string, NamedId[]>): NamedId | undefined {
    const candidates = candidatesOf(row);
    for (const [index, name] of candidates.entries()) {
      const banned = this.#banned.get(name.toLowerCase());
      if (banned) return { id: banned.id, name };
      const shorter = candidates.slice(index + 1);
      const [known, namesake] = seen.get(name.toLowerCase()) ?? [];
      const rival = namesake ?? shorter.find((other) => seen.has(other.toLowerCase()));
      if (known) return rival ? undefined : { id: known.id, name };
      if (this.#players.offlineMode) {
        if (row.subject) return { id: offlineId(name), name };
      } else if (this.#mayBeRegistered(name)) {
        if (!shorter.some((other) => this.#mayBeRegistered(other)))
          return this.#registered.get(name.toLowerCase());
        return shorter.flatMap((other) => this.#banned.get(other.toLowerCase()) ?? [])[0];
      }
    }
    return undefined;
  }

  /** Nearly every short name is registered, so the letter case counts too: the list has a name as Mojang does. */
  #mayBeRegistered(name: string): boolean {
    const key = name.toLowerCase();
    return !this.#registered.has(key) || this.#registered.get(key)?.name === name;
  }

  /** The players of this kind of server whom the community last saw under each lower-cased name. */
  async #seenAs(names: string[], tagged: ReadonlySet<string>): Promise<Map<string, NamedId[]>> {
    const all = [
      ...names.flatMap((name) => this.#players.metAs(name) ?? []),
      ...((await this.#sources?.seen.idsOf('minecraft_uuid', names)) ?? []),
    ];
    if (all.some(({ id }) => kindOf(id.value) === 'offline')) await this.#players.checkOfflineMode();
    const otherKind = this.#players.offlineMode ? 'mojang' : 'offline';
    const seen = new Map<string, NamedId[]>();
    for (const player of all.filter(({ id }) => kindOf(id.value) !== otherKind && !tagged.has(id.value))) {
      const others = seen.get(player.name.toLowerCase()) ?? [];
      if (!others.some(({ id }) => id.value === player.id.value))
        seen.set(player.name.toLowerCase(), [...others, player]);
    }
    return seen;
  }

  async #askMojang(names: string[]): Promise<void> {
    const asked = names.filter((name) => !this.#registered.has(name)).slice(0, NAMES_PER_READING);
    const found = asked.length > 0 && ((await orOutage(this.#sources?.directory?.idsOf(asked))) ?? new Map());
    if (found instanceof Map) for (const name of asked) this.#registered.set(name, found.get(name));
  }
}
