import type { ColumnUse, Entries, Problem } from '../../formats/read/result.ts';

export interface GroupOutcome {
  name: string;
  isNew: boolean;
  /** What its members will hold: an existing group keeps its own. */
  permissions: string[];
  /** What the file gives an existing group, when that differs. */
  ignoredPermissions: string[] | null;
  /** The Discord roles that the import links to it. */
  roleIds: string[];
  added: number;
  /** How many will be waiting for a slot. */
  waiting: number;
}

/** What an import would do, or did. */
export interface ImportSummary {
  format: string;
  /** Missing from the imports of Gatehouse 0.1, as are `leftOut` and `repeated` below. */
  entries?: Entries;
  columns?: ColumnUse;
  sheet?: string;
  bans: {
    added: number;
    /** Here already but shorter: they now end when the file says. */
    lengthened: number;
    alreadyHere: number;
    /** Expired or lifted in the file, and added as history. */
    history: number;
    /** Staff here have lifted them, so they stay lifted. */
    liftedHere: number;
    /** Of those added, how many also ban from the Discord server. Missing when none does. */
    discord?: number;
    /** Read from the file, but refused here, each with a problem. */
    leftOut?: number;
    /** Ids that are not counted above, as they go with another: the same player's, or the same in one scope. */
    repeated?: number;
  };
  members: { added: number; alreadyHere: number; expired: number; leftOut?: number; repeated?: number };
  groups: GroupOutcome[];
  /** Plain text, about the file as a whole. */
  warnings: string[];
  problemCount: number;
}

/** What planning has to say, besides the plan. */
export interface Remarks {
  problems: Problem[];
  warnings: Set<string>;
}

/** What undoing needs that no row's `importId` tells. */
export interface Trail {
  revision: number;
  lengthened: { id: string; before: string | null; after: string | null }[];
  accounts: { id: string; playerId: string }[];
  tagIds: string[];
}

export const UNDONE = 'The import was undone';

export function changesSomething({ bans, members, groups }: ImportSummary): boolean {
  const rows = bans.added + bans.lengthened + bans.history + members.added + members.expired;
  return rows > 0 || groups.some(({ isNew }) => isNew);
}

export const powersOf = (permissions: readonly string[]): string[] =>
  permissions.filter((permission) => permission !== 'reserve');
