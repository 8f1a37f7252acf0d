import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, quoted } from '../../identifiers/parse.ts';
import type { ParsedId } from './id-cell.ts';
import { Ledger } from './ledger.ts';
import { holdsErrorCell } from './lines.ts';
import type { ColumnUse, ReadBan, ReadGroup, ReadMember, ReadResult } from './result.ts';

type Details<Row> = Omit<Row, 'identifierType' | 'identifierValue' | 'person' | 'line'>;

/** Keeps, under each key, the row that lasts longest; of equals, the first. */
export function keepLongest<Row extends { expiresAt: Date | null }>(
  rows: Map<string, Row>,
  key: string,
  row: Row,
): void {
  const kept = rows.get(key);
  if (!kept || (kept.expiresAt && (!row.expiresAt || row.expiresAt > kept.expiresAt))) rows.set(key, row);
}

interface Kept<Row> {
  row: Row;
  entry: number;
  expiresAt: Date | null;
}

/** Gathers the rows that the ledger's open entry gives, with no repeats. */
export class Collector extends Ledger {
  columns: ColumnUse | undefined;
  sheet: string | undefined;
  readonly #bans = new Map<string, Kept<ReadBan>>();
  readonly #groups = new Map<string, ReadGroup>();
  readonly #members = new Map<string, Kept<ReadMember>>();
  readonly #spellings = new Map<string, string>();
  /** The entries that gave a ban or a member, kept or not. */
  readonly #givers = new Set<number>();

  /** The distinct identifiers that parsed. Each of the others becomes a problem. */
  accept(results: ParsedId[]): Identifier[] {
    const ids = new Map<string, Identifier>();
    for (const result of results) {
      if (result.ok) ids.set(idKey(result.identifier), result.identifier);
      else this.problem({ message: result.problem, option: result.option });
    }
    return [...ids.values()];
  }

  ban(ids: Identifier[], details: Details<ReadBan>): void {
    const isHistory = details.status === 'expired' || details.status === 'lifted';
    for (const id of ids) {
      const key = `${idKey(id)}\n${isHistory ? `\n${this.entry}` : (details.scope ?? '')}`;
      keepLongest(this.#bans, key, this.#kept(id, ids, details));
    }
  }

  /** Turns the id's ban from further up the file into history. False if there is none. */
  lift(id: Identifier, scope = ''): boolean {
    const key = `${idKey(id)}\n${scope}`;
    const kept = this.#bans.get(key);
    if (!kept) return false;
    kept.row.status = 'lifted';
    this.#bans.delete(key);
    this.#bans.set(`${idKey(id)}\n\n${kept.entry}`, kept);
    return true;
  }

  /** For an entry that is an order to unban. An import never lifts a ban that is here already. */
  unban(ids: Identifier[], scope?: string): void {
    const [first] = ids;
    if (ids.filter((id) => this.lift(id, scope)).length > 0) this.markRead();
    else if (first) {
      const message = `This unbans ${formatIdentifier(first)}, whom no earlier entry bans. If they are banned here, use /unban.`;
      this.leaveOut({ message });
    }
  }

  member(ids: Identifier[], details: Details<ReadMember>): void {
    const group = details.group.toLowerCase();
    if (holdsErrorCell(details.group)) {
      this.problem({
        message: `${quoted(details.group)} is an error from a spreadsheet, not a group. Mend its formula.`,
      });
      return;
    }
    if (!this.#spellings.has(group)) this.#spellings.set(group, details.group);
    for (const id of ids) {
      if (id.type === 'ip' || id.type === 'name') {
        this.leaveOut({
          message: `${formatIdentifier(id)} cannot be a member. Give their Steam ID, EOS id or Discord id.`,
        });
      } else keepLongest(this.#members, `${idKey(id)}\n${group}`, this.#kept(id, ids, details));
    }
  }

  /** For an entry that is an order to take a member out. */
  removeMember(id: Identifier, group: string): void {
    const key = `${idKey(id)}\n${group.toLowerCase()}`;
    const kept = this.#members.get(key);
    const earlier = kept ? `, so line ${kept.row.line} is left out too` : ', and an import removes nobody';
    this.#members.delete(key);
    this.leaveOut({ message: `This takes ${formatIdentifier(id)} out of ${quoted(group)}${earlier}.` });
  }

  group(group: Omit<ReadGroup, 'line'>): void {
    const key = group.name.toLowerCase();
    const first = this.#groups.get(key);
    this.markRead();
    if (!first) {
      this.#groups.set(key, { line: this.line, ...group });
      this.#spellings.set(key, group.name);
      return;
    }
    const shared = first.permissions.filter((permission) => group.permissions.includes(permission));
    if (shared.length === first.permissions.length && shared.length === group.permissions.length) return;
    first.permissions = shared;
    const message =
      `The group ${quoted(group.name)} has other permissions on line ${first.line}, ` +
      'so it gets only those that both lines give. Make them agree, or rename one group.';
    this.note(this.line, { message });
  }

  result(format: string): ReadResult {
    const [bans, members] = [[...this.#bans.values()], [...this.#members.values()]];
    const standing = new Set([...bans, ...members].map(({ entry }) => entry));
    for (const { row } of members) row.group = this.#spellings.get(row.group.toLowerCase()) ?? row.group;
    const entries = this.entries(this.#givers.size - standing.size);
    return {
      format,
      bans: bans.map(({ row }) => row),
      groups: [...this.#groups.values()],
      members: members.map(({ row }) => row),
      problems: this.problems.sort((a, b) => a.line - b.line),
      entries,
      faults: this.faults,
      ...(this.sheet !== undefined && { sheet: this.sheet }),
      ...(this.columns && { columns: this.columns }),
    };
  }

  #kept<Rest extends { expiresAt: Date | null }>(
    id: Identifier,
    ids: Identifier[],
    details: Rest,
  ): Kept<Rest & Omit<ReadBan, keyof Details<ReadBan>>> {
    const { entry, line } = this;
    const row = { identifierType: id.type, identifierValue: id.value, line, ...details };
    this.markRead();
    this.#givers.add(entry);
    return { row: ids.length > 1 ? { person: entry, ...row } : row, entry, expiresAt: details.expiresAt };
  }
}
