import { createHash } from 'node:crypto';
import type { Line } from '../../../adapters/game-file.ts';
import type { Pace } from '../../platform/pace.ts';
import { holdsId } from './id-cell.ts';
import { holdsErrorCell, isComment } from './lines.ts';
import { type Doubt, type Entries, type Fault, MAX_ROWS, type Problem, tooManyRows } from './result.ts';

interface OpenEntry {
  line: number;
  source: string | readonly string[];
  outcome?: 'read' | 'reported' | 'ignored';
}

const NOT_READ = 'This entry was not understood, so it is left out. Correct it, or remove it.';
const ERROR_PAGE =
  /<\/?[a-z!][^<>]*>|^\s*\{|\b(?:error|exception|fatal|warning|timed? ?out|unavailable|gateway)\b/i;

/**
 * Accounts for every entry of a file. A reader opens each with `begin`. One that then gives no row and no
 * reason becomes a problem, and so does a line with an id that no entry covered.
 */
export class Ledger {
  readonly pace: Pace;
  readonly problems: Problem[] = [];
  readonly faults: Fault[] = [];
  readonly #counts = { read: 0, reported: 0, ignored: 0 };
  readonly #covered = new Set<number>();
  #open: OpenEntry = { line: 1, source: '' };
  #total = 0;
  #isOpen = false;

  constructor(pace: Pace) {
    this.pace = pace;
  }

  /** The open entry's number, from 1. */
  get entry(): number {
    return this.#total;
  }

  get line(): number {
    return this.#open.line;
  }

  /** Await it before each entry. */
  begin(line: number, source: OpenEntry['source'], lastLine = line): Promise<void> | undefined {
    this.#close();
    if (++this.#total - this.#counts.ignored > MAX_ROWS) throw tooManyRows(line);
    for (let each = line; each <= lastLine; each++) this.#covered.add(each);
    this.#open = { line, source };
    this.#isOpen = true;
    return this.pace();
  }

  /** The open entry, or a part of it, cannot be read. */
  problem(doubt: Doubt): void {
    const { line, source } = this.#open;
    const parts = typeof source === 'string' ? [source] : source;
    const isErrorPage = !parts.some(holdsId) && parts.some((part) => ERROR_PAGE.test(part.slice(0, 500)));
    const isDamage = isErrorPage || parts.some(holdsErrorCell);
    const hash = createHash('sha256').update(parts.join('\t') || doubt.message);
    this.faults.push({ line, digest: isDamage ? null : hash.digest('base64url').slice(0, 12) });
    this.leaveOut(doubt);
  }

  /** The open entry is understood, and gives no row for a reason that staff should see. */
  leaveOut(doubt: Doubt): void {
    this.#open.outcome ??= 'reported';
    this.note(this.line, doubt);
  }

  /** The open entry is known to name no ban and no member. */
  ignore(): void {
    this.#open.outcome ??= 'ignored';
  }

  /** Entries whose lines the open entry's problem accounts for. */
  countAsReported(count: number): void {
    this.#total += count;
    this.#counts.reported += count;
  }

  /** Something to check, which leaves nothing out. */
  note(line: number, { message, option }: Doubt): void {
    this.problems.push({ line, message, ...(option && { option }) });
  }

  /** The file says that it is only a part of its list. */
  incomplete(message: string): void {
    this.faults.push({ line: 1, digest: null });
    this.note(1, { message });
  }

  /** Call it last, with the lines of a file whose entries are lines. */
  async checkLines(lines: Iterable<Line>): Promise<void> {
    for (const { line, text: written } of lines) {
      await this.pace();
      if (this.#covered.has(line)) continue;
      const commented = isComment(written);
      const isBroken = !commented && holdsErrorCell(written);
      if (!isBroken && !holdsId(written)) continue;
      await this.begin(line, written);
      if (commented) this.ignore();
      else if (isBroken)
        this.problem({ message: 'This line holds an error from a spreadsheet. Mend its formula.' });
      else {
        const message = written.startsWith('#')
          ? 'This line holds an id, and may be commented out. Take off its #, or start it with // to skip it.'
          : 'This line holds an id, but stands outside the list, so it is left out. Move it in, or remove it.';
        this.problem({ message });
      }
    }
  }

  protected markRead(): void {
    this.#open.outcome = 'read';
  }

  /** `repeated` of the entries that gave rows have none left. */
  protected entries(repeated: number): Entries {
    this.#close();
    const { read, reported, ignored } = this.#counts;
    return { total: this.#total, read: read - repeated, repeated, reported, ignored };
  }

  #close(): void {
    if (!this.#isOpen) return;
    if (!this.#open.outcome) this.problem({ message: NOT_READ });
    this.#counts[this.#open.outcome ?? 'reported']++;
    this.#isOpen = false;
  }
}
