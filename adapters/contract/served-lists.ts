import type { GameId } from './ids.ts';

export interface ListedBan {
  id: GameId;
  until: Date | null;
  reason: string;
}

export interface ListedMember {
  ids: GameId[];
  /** For the comment on the line. */
  name: string;
  /** The groups that they are in, with what each grants. */
  groups: { name: string; permissions: readonly string[] }[];
}

/** Writes an admin list in pages, any of which may be written again. The list is its heading, then its pages. */
export interface AdminList {
  /** Writes each id once, with the union of its permissions. `labels` are the game's groups that the text names. */
  page(members: Iterable<ListedMember>): { text: string; labels: string[] };
  /** Defines the game's groups that have these labels. */
  heading(labels: ReadonlySet<string>): string;
}

/** Lists that the game fetches from us over HTTP. */
export interface ServedLists {
  /** The server's config files in which the two addresses go. */
  readonly hostsFiles: { admins: string; bans: string };
  /** When the game fetches, to finish "takes effect at …". */
  readonly fetchedAt: string;
  readonly permissions: readonly string[];
  /** One line for each ban, each ending in a newline, so that slices can be joined. */
  renderBans(bans: Iterable<ListedBan>): string;
  /** Whether the lists can hold this id. */
  takes(id: GameId): boolean;
  startAdmins(): AdminList;
  /** Makes a user's text safe to write as a comment: it can neither end the line nor read as an entry. */
  comment(text: string): string;
}
