import {
  type ConnectOptions,
  DirectoryError,
  type GameId,
  type GiveWay,
  type NamedId,
  type Outcome,
  type SeenName,
} from '../../adapter.ts';
import { sameId } from '../../text.ts';
import { kindOf, offlineId } from '../ids.ts';
import { NOT_CACHED } from '../wording.ts';
import { type Players, UNSAFE_NAME } from './players.ts';
import { isSafeName } from './syntax.ts';

/** From this many players on, Mojang is asked to confirm their last known names, which it does ten at a time. */
const BULK_FROM = 5;

const failure = (error: string): Outcome => ({ ok: false, error });
const NO_NAME = failure('RCON needs their name, and none is known for this UUID.');

/** The name to put in a command, or why there is none. */
export type Naming = string | Outcome;

/** What the community and Mojang know of some players' names. */
export interface Known {
  /** These two are by UUID. */
  lastSeen: Map<string, NamedId>;
  confirmed: Map<string, NamedId>;
  /** Who was seen under each of those names, the latest first, by lower-cased name. */
  holders: Map<string, SeenName[]>;
}

export function unknownToServer({ value }: GameId, name: string): Outcome {
  const why =
    kindOf(value) === 'mojang' ? 'It has to ask Mojang, which is down or is limiting it.' : NOT_CACHED;
  return failure(`The server could not find the player ${name}. ${why}`);
}

/** Gives the directory's error in place of throwing it. */
export function orOutage<T>(lookUp: Promise<T> | undefined): Promise<T | DirectoryError | undefined> {
  return Promise.resolve(lookUp).catch((error: unknown) => {
    if (error instanceof DirectoryError) return error;
    throw error;
  });
}

/**
 * Finds the name by which a command reaches a UUID. The game looks a name up in its own cache, and then at Mojang,
 * so a name that has changed hands would reach somebody else.
 */
export class Names {
  readonly #players: Players;
  readonly #sources: ConnectOptions['names'];

  constructor(players: Players, sources: ConnectOptions['names']) {
    this.#players = players;
    this.#sources = sources;
  }

  /** The slow part of `lookUp`, which asks the game nothing. */
  async gather(ids: GameId[], giveWay?: GiveWay): Promise<Known> {
    const seen = (ids.length > 0 && (await this.#sources?.seen.namesOf(ids))) || [];
    const confirmed = await this.#confirm(seen, giveWay);
    const holders = await this.#lastHolders(seen.map(({ name }) => name));
    return { lastSeen: byUuid(seen), confirmed, holders };
  }

  /** Gives a function that names each of these ids. That may ask Mojang, so call it at each id's turn. */
  async lookUp(ids: GameId[], gathered?: Known): Promise<(id: GameId) => Promise<Naming>> {
    const { lastSeen, confirmed, holders } = gathered ?? (await this.gather(ids));
    const online = byUuid((await this.#players.list()) ?? []);
    return async (id) => {
      const present = online.get(id.value);
      const name =
        (present ?? confirmed.get(id.value))?.name ??
        (await this.#absentName(id, lastSeen.get(id.value)?.name));
      if (typeof name !== 'string') return name;
      if (!isSafeName(name)) return failure(UNSAFE_NAME);
      const met = this.#players.metAs(name);
      const known = met ? [met] : (holders.get(name.toLowerCase()) ?? (await this.#holdersOf([name])));
      const holder = known.find(
        (each) => kindOf(each.id.value) === kindOf(id.value) && this.#players.mayBeCached(each),
      );
      if (!holder || sameId(holder.id, id)) return name;
      return failure(
        `Another player was last seen as ${name}, and RCON could reach them instead. This waits until the right one joins, or a month at most; the management protocol does not have to.`,
      );
    };
  }

  async #absentName(id: GameId, lastSeen: string | undefined): Promise<Naming> {
    const kind = kindOf(id.value);
    if (kind === 'mojang') {
      const name = await orOutage(this.#sources?.directory?.nameOf(id));
      if (name instanceof DirectoryError) return failure(`RCON needs their present name. ${name.message}`);
      return name ?? failure('RCON needs their name, and Mojang has no player with this UUID.');
    }
    if (!lastSeen) return NO_NAME;
    // Any other server would take the name to Mojang, and reach the account that has it there.
    if (kind === 'bedrock')
      return /^[.*]/.test(lastSeen) || this.#players.metAs(lastSeen) ? lastSeen : failure(NOT_CACHED);
    if (!sameId(offlineId(lastSeen), id)) return NO_NAME;
    if (await this.#players.checkOfflineMode()) return lastSeen;
    return failure('This UUID is from a server in offline mode, and matches nobody on this one.');
  }

  /** Those who still have the name under which they were last seen. */
  async #confirm(seen: NamedId[], giveWay: GiveWay | undefined): Promise<Map<string, NamedId>> {
    const names = seen.filter(({ id }) => kindOf(id.value) === 'mojang').map(({ name }) => name);
    if (names.length < BULK_FROM) return new Map();
    const found = await orOutage(this.#sources?.directory?.idsOf(names, { giveWay }));
    return byUuid(found instanceof Map ? [...found.values()] : []);
  }

  async #lastHolders(names: string[]): Promise<Map<string, SeenName[]>> {
    const holders = new Map<string, SeenName[]>();
    for (const holder of await this.#holdersOf(names)) {
      const key = holder.name.toLowerCase();
      holders.set(key, [...(holders.get(key) ?? []), holder]);
    }
    return holders;
  }

  async #holdersOf(names: string[]): Promise<SeenName[]> {
    return (names.length > 0 && (await this.#sources?.seen.idsOf('minecraft_uuid', names))) || [];
  }
}

function byUuid(players: NamedId[]): Map<string, NamedId> {
  return new Map(players.map((player) => [player.id.value, player]));
}
