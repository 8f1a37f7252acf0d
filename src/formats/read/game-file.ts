import type { GameFileFormat, RawRow } from '../../../adapters/game-file.ts';
import { type Identifier, isGameId, parseIdentifier, parseTyped } from '../../identifiers/parse.ts';
import type { Collector } from './collector.ts';
import { type DateRules, fromUnixTime, orderOf, type ParsedDate, parseDate } from './dates.ts';
import { linesOf } from './lines.ts';
import { Refusal } from './result.ts';

type RawBan = Extract<RawRow, { kind: 'ban' }>;

/** A game's file holds only game ids, so any other number is a Steam ID gone wrong. */
function gameId({ id, line }: { id: string; line: number }, out: Collector): Identifier[] {
  const parsed = parseIdentifier(id);
  const isSteam = parsed.ok ? !isGameId(parsed.identifier) : /^\d+$/.test(id);
  return out.accept(line, [isSteam ? parseTyped('steam_id', id) : parsed]);
}

function readBan(ban: RawBan, dates: DateRules, out: Collector): void {
  const { line, expires, reason, name } = ban;
  const id = gameId(ban, out);
  const end: ParsedDate =
    typeof expires === 'number' ? { ok: true, date: fromUnixTime(expires) } : parseDate(expires, dates);
  if (end.ok) out.ban(id, { line, expiresAt: end.date, reason, name: name || undefined });
  else out.problem(line, end.problem, end.option);
}

export async function readGameFile(
  format: GameFileFormat,
  text: string,
  dates: DateRules,
  out: Collector,
): Promise<void> {
  // Bans wait for the end of the file, since any of their dates may settle the order of day and month.
  const bans: RawBan[] = [];
  for (const row of format.read({ text, lines: () => linesOf(text) })) {
    const { line } = row;
    await (row.kind === 'skipped' ? out.pace() : out.nextRow(line));
    if (row.kind === 'refusal') throw new Refusal(row.message, line);
    if (row.kind === 'problem') out.problem(line, row.message);
    if (row.kind === 'ban') bans.push(row);
    if (row.kind === 'group') out.group({ line, name: row.name, permissions: row.permissions });
    if (row.kind === 'member') {
      out.member(gameId(row, out), { line, group: row.group, name: row.name || undefined, expiresAt: null });
    }
  }
  const order = dates.order ?? orderOf(bans.map(({ expires }) => String(expires)));
  const rules = { ...dates, order };
  for (const ban of bans) {
    await out.pace();
    readBan(ban, rules, out);
  }
}
