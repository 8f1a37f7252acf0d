/** A number is Unix time, with 0 for permanent. Text is a date on the server's clock. A length has no start. */
export type RawEnd = number | string | { lengthMs: number; written: string };

/** What one entry of a game's file says. Ids and dates are as written: the caller checks them. */
export type RawRow = { line: number } & (
  | {
      kind: 'ban';
      id: string;
      isAddress?: boolean;
      expires: RawEnd;
      reason: string;
      name?: string;
      bannedAt?: string;
    }
  /** Takes back a ban from further up the file. */
  | { kind: 'unban'; id: string; isAddress?: boolean }
  | { kind: 'group'; name: string; permissions: string[] }
  | { kind: 'member'; id: string; group: string; name?: string; expires?: RawEnd }
  /** Takes back a member from further up the file. */
  | { kind: 'removal'; id: string; group: string }
  /** The entry cannot be read. */
  | { kind: 'problem'; message: string }
  /** The entry is understood, and is neither a ban nor a member. */
  | { kind: 'ignored' }
  /** Something to check in an entry that was read. */
  | { kind: 'note'; message: string }
  /** The file as a whole cannot be trusted. */
  | { kind: 'refusal'; message: string }
  /** Not an entry. It lets the caller take a break in a long stretch without any. */
  | { kind: 'skipped' }
);

export interface Line {
  line: number;
  text: string;
}

export interface GameFile {
  /** With LF line ends and no byte-order mark. */
  text: string;
  /** Each line, trimmed, but for blank ones and comments. One with an id that gives no row is reported. */
  lines(): Iterable<Line>;
}

export interface GameFileFormat {
  readonly format: string;
  /** Its lines are console commands, among which there may be others. */
  readonly isScript?: boolean;
  /** It names those who are welcome, so one line of it shows that the file is no list of bans. */
  readonly listsMembers?: boolean;
  /** How many of a file's first lines are in this format. */
  detect(lines: readonly string[]): number;
  read(file: GameFile): Iterable<RawRow>;
}

/** A JSON list of a game's, or of a tool for it. */
export interface GameJsonFormat {
  readonly format: string;
  /** Where the list comes in pages: if this is one, its entries, and how many all the pages hold. */
  pageOf?(value: unknown): { entries: unknown[]; total: number } | undefined;
  /** Whether an entry is in this format, and could be in no other. */
  detect(entry: unknown): boolean;
  read(entry: unknown, line: number): RawRow[];
}
