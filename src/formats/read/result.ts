import type { IdentifierType } from '../../identifiers/parse.ts';
import type { ExportedBan, ExportedGroup, ExportedMember } from '../json-export.ts';

/** The most that a file may hold, once unpacked. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;
export const MAX_ROWS = 250_000;

export interface ReadOptions {
  /** Whether 03/04/2030 has the day or the month first. */
  dates?: 'dmy' | 'mdy';
  /** The heading, or the number from 1, of the column that names the player. */
  column?: string;
  /** For a file that is neither UTF-8 nor marked as anything else. */
  encoding?: string;
  /** An IANA zone for dates that give none. The default is the process's. */
  timezone?: string;
  /** Reads a list of ids or a table as members of this group, not as bans. */
  group?: string;
}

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

export interface Problem {
  line: number;
  message: string;
  /** The option that would settle it. */
  option?: keyof ReadOptions;
}

export interface ReadResult {
  /** `gatehouse`, `battlemetrics`, `json`, `csv`, `id-list`, `empty`, `html`, `unknown`, or a game's format. */
  format: string;
  /** The longest for each identifier and scope, and every row that the file marks as expired or lifted. */
  bans: ReadBan[];
  /** Those that the file defines. A member's group need not be among them. */
  groups: ReadGroup[];
  /** The longest for each identifier and group. */
  members: ReadMember[];
  problems: Problem[];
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
