import type { GameFileFormat, Line, RawEnd, RawRow } from '../../../adapters/game-file.ts';
import { isGameId, parseIdentifier, parseTyped } from '../../identifiers/parse.ts';
import { fromUnixTime, orderOf, type ParsedDate, parseDate } from './dates.ts';
import type { ParsedId } from './id-cell.ts';
import { endAfter } from './lengths.ts';
import { allLinesOf, linesOf } from './lines.ts';
import type { Reading } from './reading.ts';
import { MAX_ROWS, Refusal, tooManyRows } from './result.ts';

type Entry = Exclude<RawRow, { kind: 'note' | 'refusal' | 'skipped' }>;

/** A game's file holds no Discord ids, so any other number is a Steam ID gone wrong. */
function parseGameId({ id, isAddress }: { id: string; isAddress?: boolean }): ParsedId {
  if (isAddress) return parseTyped('ip', id);
  const parsed = parseIdentifier(id);
  const isSteam = parsed.ok ? !isGameId(parsed.identifier) : /^\d+$/.test(id);
  return isSteam ? parseTyped('steam_id', id) : parsed;
}

function parseEnd(end: RawEnd, { dates, start, meaningOf }: Reading): ParsedDate {
  if (typeof end === 'number') return { ok: true, date: fromUnixTime(end) };
  if (typeof end === 'string') return parseDate(meaningOf(end) ?? end, dates);
  return endAfter(end.written, end.lengthMs, start);
}

export function readEntry(row: Entry, reading: Reading): void {
  const { out } = reading;
  if (row.kind === 'problem') out.problem(row);
  else if (row.kind === 'ignored') out.ignore();
  else if (row.kind === 'group') out.group({ name: row.name, permissions: row.permissions });
  else {
    const ids = out.accept([parseGameId(row)]);
    if (row.kind === 'unban') out.unban(ids);
    else if (row.kind === 'removal') for (const id of ids) out.removeMember(id, row.group);
    else if (ids.length > 0) {
      const end = parseEnd(row.expires ?? 0, reading);
      const name = row.name || undefined;
      if (!end.ok) out.problem(end);
      else if (row.kind === 'ban') {
        const start = row.bannedAt ? parseDate(row.bannedAt, reading.dates) : undefined;
        const made = start?.ok && start.date ? { bannedAt: start.date } : undefined;
        out.ban(ids, { expiresAt: end.date, reason: row.reason, name, ...made });
      } else out.member(ids, { expiresAt: end.date, group: row.group, name });
    }
  }
}

export async function readGameFile(format: GameFileFormat, text: string, reading: Reading): Promise<void> {
  const { out, dates } = reading;
  let current: Line | undefined;
  function* lines(): Iterable<Line> {
    for (current of linesOf(text)) yield current;
  }
  // Entries wait for the end of the file, since any of their dates may settle the order of day and month.
  const entries: { row: Entry; source: string }[] = [];
  for (const row of format.read({ text, lines })) {
    await out.pace();
    if (row.kind === 'refusal') throw new Refusal(row.message, row.line);
    if (row.kind === 'note') out.note(row.line, row);
    else if (row.kind !== 'skipped' && entries.push({ row, source: current?.text ?? '' }) > MAX_ROWS) {
      throw tooManyRows(row.line);
    }
  }
  const written = entries.flatMap(({ row }) =>
    row.kind === 'ban' && typeof row.expires === 'string' ? row.expires : [],
  );
  const ordered = { ...reading, dates: { ...dates, order: dates.order ?? orderOf(written) } };
  for (const { row, source } of entries) {
    await out.begin(row.line, source);
    readEntry(row, ordered);
  }
  // A format that asked for no lines has entries of another shape, such as tags, and accounts for those itself.
  if (current) await out.checkLines(allLinesOf(text));
}
