import type { GiveWay } from './outcome.ts';

export const GAME_ID_TYPES = [
  'steam_id',
  'eos_id',
  'xbl_id',
  'psn_id',
  'playfab_id',
  'hll_id',
  'minecraft_uuid',
] as const;
export type GameIdType = (typeof GAME_ID_TYPES)[number];

/** A platform id with no game's prefix: `76561198…`, not `Steam_76561198…`. */
export interface GameId {
  type: GameIdType;
  value: string;
}

export interface OnlinePlayer {
  name: string;
  /** The ids of one game account. */
  ids: GameId[];
  address?: string;
}

export interface NamedId {
  id: GameId;
  name: string;
}

/** Members get only a share of a directory's limit, so that they cannot hold up staff or a ban. */
export type Asker = 'staff' | 'member';

/** A public register of who has which name. It caches, and keeps within the service's limits. */
export interface NameDirectory {
  /** Whether the register could know this id. It does not know one that a server made up. */
  covers(id: GameId): boolean;
  /**
   * By lower-cased name, leaving out those that nobody has, and any that it had not reached when told to give way.
   * Throws a `DirectoryError` if it cannot tell.
   */
  idsOf(names: readonly string[], how?: { asker?: Asker; giveWay?: GiveWay }): Promise<Map<string, NamedId>>;
  /** The present name, or undefined if there is no such player. Throws a `DirectoryError` if it cannot tell. */
  nameOf(id: GameId): Promise<string | undefined>;
}

/** The directory gave no answer, which is not "no such player". The message is fit to show. */
export class DirectoryError extends Error {
  override readonly name = 'DirectoryError';
}

/** How the ids of one type are found from a name, as in `mc:Name`. */
export interface DirectorySpec {
  readonly idType: GameIdType;
  /** Who keeps the register. */
  readonly keeper: string;
  /** Called once for each process. `settings` are the bot's, by their names in the environment. */
  open(options: { settings: Readonly<Record<string, string>>; now: () => Date }): NameDirectory;
}

export interface SeenName extends NamedId {
  /** When the community last knew them to have this name. */
  seenAt?: Date | undefined;
}

/** The names under which the community last saw its players, on any of its servers. */
export interface SeenNames {
  /** Leaves out the ids that have no name. */
  namesOf(ids: readonly GameId[]): Promise<NamedId[]>;
  /** Whatever the case, and the most recently seen first. */
  idsOf(type: GameIdType, names: readonly string[]): Promise<SeenName[]>;
}
