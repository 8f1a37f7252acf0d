import { type Identifier, type ParsedIdentifier, quoted } from '../../identifiers/parse.ts';
import type { Pace } from '../../platform/pace.ts';
import {
  MAX_ROWS,
  type Problem,
  type ReadBan,
  type ReadGroup,
  type ReadMember,
  type ReadResult,
  tooManyRows,
} from './result.ts';

type Details<Row> = Omit<Row, 'identifierType' | 'identifierValue' | 'person'>;

/** Keeps, under each key, the row that lasts longest; of equals, the first. */
export function keepLongest<Row extends { expiresAt: Date | null }>(
  rows: Map<string, Row>,
  key: string,
  row: Row,
): void {
  const kept = rows.get(key);
  if (!kept || (kept.expiresAt && (!row.expiresAt || row.expiresAt > kept.expiresAt))) rows.set(key, row);
}

/** Gathers what any format's reader finds, with no repeats and within the limit. */
export class Collector {
  readonly pace: Pace;
  readonly #bans = new Map<string, ReadBan>();
  readonly #groups = new Map<string, ReadGroup>();
  readonly #members = new Map<string, ReadMember>();
  readonly #spellings = new Map<string, string>();
  readonly #problems: Problem[] = [];
  #rows = 0;

  constructor(pace: Pace) {
    this.pace = pace;
  }

  /** Await it before each row of the file. */
  nextRow(line: number): Promise<void> | undefined {
    if (++this.#rows > MAX_ROWS) throw tooManyRows(line);
    return this.pace();
  }

  problem(line: number, message: string, option?: Problem['option']): void {
    this.#problems.push({ line, message, ...(option && { option }) });
  }

  /** The distinct identifiers that parsed. Each of the others becomes a problem. */
  accept(line: number, results: ParsedIdentifier[]): Identifier[] {
    const ids = new Map<string, Identifier>();
    for (const result of results) {
      if (result.ok) ids.set(`${result.identifier.type}:${result.identifier.value}`, result.identifier);
      else this.problem(line, result.problem);
    }
    return [...ids.values()];
  }

  ban(ids: Identifier[], details: Details<ReadBan>): void {
    const isHistory = details.status === 'expired' || details.status === 'lifted';
    for (const id of ids) {
      const key = isHistory ? String(this.#bans.size) : `${id.type}\n${id.value}\n${details.scope ?? ''}`;
      keepLongest(this.#bans, key, this.#row(id, ids, details));
    }
  }

  member(ids: Identifier[], details: Details<ReadMember>): void {
    const group = details.group.toLowerCase();
    if (!this.#spellings.has(group)) this.#spellings.set(group, details.group);
    for (const id of ids) {
      keepLongest(this.#members, `${id.type}\n${id.value}\n${group}`, this.#row(id, ids, details));
    }
  }

  group(group: ReadGroup): void {
    const key = group.name.toLowerCase();
    const first = this.#groups.get(key);
    if (!first) {
      this.#groups.set(key, group);
      this.#spellings.set(key, group.name);
      return;
    }
    const shared = first.permissions.filter((permission) => group.permissions.includes(permission));
    if (shared.length === first.permissions.length && shared.length === group.permissions.length) return;
    first.permissions = shared;
    this.problem(
      group.line,
      `The group ${quoted(group.name)} has other permissions on line ${first.line}, ` +
        'so it gets only those that both lines give. Make them agree, or rename one group.',
    );
  }

  result(format: string): ReadResult {
    const members = [...this.#members.values()];
    for (const member of members)
      member.group = this.#spellings.get(member.group.toLowerCase()) ?? member.group;
    const problems = this.#problems.sort((a, b) => a.line - b.line);
    return { format, bans: [...this.#bans.values()], groups: [...this.#groups.values()], members, problems };
  }

  #row<Rest>(id: Identifier, ids: Identifier[], details: Rest): Rest & Omit<ReadBan, keyof Details<ReadBan>> {
    const row = { identifierType: id.type, identifierValue: id.value, ...details };
    return ids.length > 1 ? { person: this.#rows, ...row } : row;
  }
}
