import { GAME_JSON_FORMATS } from '../../../../adapters/file-formats.ts';
import type { GameJsonFormat } from '../../../../adapters/game-file.ts';
import { plural } from '../../../platform/text.ts';
import { readEntry } from '../game-file.ts';
import type { Reading } from '../reading.ts';
import { Refusal } from '../result.ts';
import { type JsonDocument, parseItem } from './items.ts';

const SAMPLE_ENTRIES = 20;

interface Entry {
  line: number;
  value: unknown;
  /** How many entries its page says that all the pages hold. */
  total?: number;
}

/** The document is a list of entries, one page of them, or a list of pages. */
function* entriesOf({ shell, items }: JsonDocument, game: GameJsonFormat): Generator<Entry> {
  const whole = game.pageOf?.(shell);
  if (!whole && !Array.isArray(shell)) return;
  for (const value of whole?.entries ?? []) yield { line: 1, value, total: whole?.total };
  for (const item of items) {
    const value = parseItem(item);
    const page = game.pageOf?.(value);
    for (const each of page?.entries ?? [value])
      yield { line: item.line, value: each, total: (page ?? whole)?.total };
  }
}

export function gameOfJson(document: JsonDocument): GameJsonFormat | undefined {
  return GAME_JSON_FORMATS.find((game) => {
    let looked = 0;
    for (const { value } of entriesOf(document, game)) {
      if (game.detect(value)) return true;
      if (++looked === SAMPLE_ENTRIES) break;
    }
    return false;
  });
}

export async function readGameJson(
  document: JsonDocument,
  game: GameJsonFormat,
  reading: Reading,
): Promise<void> {
  const { out } = reading;
  let count = 0;
  let expected = 0;
  for (const { line, value, total } of entriesOf(document, game)) {
    await out.begin(line, JSON.stringify(value));
    for (const row of game.read(value, line)) {
      if (row.kind === 'refusal') throw new Refusal(row.message, line);
      if (row.kind === 'note') out.note(line, row);
      else if (row.kind !== 'skipped') readEntry(row, reading);
    }
    count += 1;
    expected = total ?? 0;
  }
  if (expected > count) {
    const held = `${count.toLocaleString('en')} of ${plural(expected, 'entry', 'entries')}`;
    out.incomplete(`This file holds only ${held}. Export the other pages too, and import them.`);
  }
}
