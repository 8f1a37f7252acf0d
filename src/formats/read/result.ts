import type { IdentifierType } from '../../identifiers/parse.ts';
import type { ExportedBan, ExportedGroup, ExportedMember } from '../json-export.ts';
import type { ReadOptions } from './options.ts';

/** The most that a file may hold, once unpacked. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;
export const MAX_ROWS = 250_000;

interface ReadRow {
  identifierType: IdentifierType;
  identifierValue: string;
  /** Null is permanent. */
  expiresAt: Date | null;
  line: number;
  /** What the file calls the player. */
  name?: string;
  /** Rows that share this number are ids that the file gives for one person. */
  person?: number;
}

/** With no `status`, the file did not say: the ban is active until `expiresAt`. */
export type ReadBan = ReadRow & Partial<Omit<ExportedBan, keyof ReadRow>> & { reason: string };

export interface ReadMember extends ReadRow {
  group: string;
  discordId?: string;
  source?: ExportedMember['source'];
}

/** Only our own JSON export gives every field, and `members` with one row for each source. */
export type ReadGroup = Partial<ExportedGroup> &
  Pick<ExportedGroup, 'name' | 'permissions'> & { line: number };

/** Why something cannot be read for certain. */
export interface Doubt {
  message: string;
  /** The option that would settle it. */
  option?: keyof ReadOptions;
}

export interface Problem extends Doubt {
  line: number;
}

/** What became of the file's entries: its lines, rows or items. The last four add up to the first. */
export interface Entries {
  total: number;
  read: number;
  /** Another entry gives the same player for as long or longer. */
  repeated: number;
  /** Left out, each with a problem. */
  reported: number;
  /** Commented out, skipped by an option, or neither a ban nor a member. */
  ignored: number;
}

export interface ColumnUse {
  used: { heading: string; as: string }[];
  ignored: string[];
}

/** Something in the file that could not be read, and so may have named anyone. */
export interface Fault {
  line: number;
  /** The same in each copy of the file. Null for a sign that the copy is damaged, as opposed to mistyped. */
  digest: string | null;
}

export interface ReadResult {
  /** One of those in docs/file-formats.md, `html` or `unknown`. */
  format: string;
  /** The longest for each identifier and scope, and every row that the file marks as expired or lifted. */
  bans: ReadBan[];
  /** Those that the file defines. A member's group need not be among them. */
  groups: ReadGroup[];
  /** The longest for each identifier and group. */
  members: ReadMember[];
  problems: Problem[];
  /** Missing, like `faults`, only beside a refusal. */
  entries?: Entries;
  faults?: Fault[];
  /** For a table. */
  columns?: ColumnUse;
  /** The name of the workbook's sheet that was read. */
  sheet?: string;
  /** Why nothing at all was read. It is also the only problem. */
  refusal?: string;
}

/** Ends the reading of a file. `readFile` turns it into a result. */
export class Refusal extends Error {
  readonly problem: Problem;

  constructor(message: string, line = 1, option?: keyof ReadOptions) {
    super(message);
    this.problem = { line, message, ...(option && { option }) };
  }
}

export function tooManyRows(line: number): Refusal {
  const limit = MAX_ROWS.toLocaleString('en-US');
  return new Refusal(`The file has more than ${limit} rows. Split it, and import each part.`, line);
}

export function tooLarge(): Refusal {
  const limit = MAX_FILE_BYTES / 1024 / 1024;
  return new Refusal(`The file holds more than ${limit} MiB. Split it, and import each part.`);
}
