/** What one entry of a game's file says. Ids and dates are as written: the caller checks them. */
export type RawRow = { line: number } & (
  | {
      kind: 'ban';
      id: string;
      /** A number is Unix time, with 0 for permanent. Text is a date on the server's clock. */
      expires: number | string;
      reason: string;
      name?: string;
    }
  | { kind: 'group'; name: string; permissions: string[] }
  | { kind: 'member'; id: string; group: string; name?: string }
  | { kind: 'problem'; message: string }
  /** The file as a whole cannot be trusted. */
  | { kind: 'refusal'; message: string }
  /** Nothing to import. It lets the caller take a break in a long stretch of such entries. */
  | { kind: 'skipped' }
);

export interface Line {
  line: number;
  text: string;
}

export interface GameFile {
  /** With LF line ends and no byte-order mark. */
  text: string;
  /** Each line, trimmed, but for blank ones and those that are only a comment. */
  lines(): Iterable<Line>;
}

export interface GameFileFormat {
  readonly format: string;
  /** How many of a file's first lines are in this format. */
  detect(lines: readonly string[]): number;
  read(file: GameFile): Iterable<RawRow>;
}
