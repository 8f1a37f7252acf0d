import { createPace } from '../../platform/pace.ts';
import { Collector } from './collector.ts';
import { readCsv } from './csv.ts';
import type { DateRules } from './dates.ts';
import { decode } from './decode.ts';
import { detect } from './detect.ts';
import { readGameFile } from './game-file.ts';
import { readIdList } from './id-list.ts';
import { jsonFormat, readJson } from './json.ts';
import { splitJson } from './json-items.ts';
import { linesOf } from './lines.ts';
import { type ReadOptions, type ReadResult, Refusal } from './result.ts';
import { readTable } from './table.ts';
import { createZone } from './zone.ts';

export type { Problem, ReadBan, ReadGroup, ReadMember, ReadOptions, ReadResult } from './result.ts';
export { MAX_FILE_BYTES, MAX_ROWS } from './result.ts';

// Neither quotes the file, which may be something private that was sent by mistake.
const UNREADABLE = {
  html: 'This is a web page, not a list. Use the address of the raw file, or download the file itself.',
  unknown:
    "This is not a file that Gatehouse reads. Use a game's ban or admin file, BattleMetrics JSON, " +
    'a CSV with a header row, a list of ids, or a Gatehouse export.',
};

/** Reads any file that can be imported. Never rejects: a file that cannot be read gives a `refusal`. */
export async function readFile(bytes: Uint8Array, options: ReadOptions = {}): Promise<ReadResult> {
  const out = new Collector(createPace());
  let format = 'unknown';
  try {
    const dates: DateRules = { order: options.dates, zone: createZone(options.timezone) };
    const { text, doubt } = await decode(bytes, options.encoding, out.pace);
    const found = detect(text);
    format = found.kind === 'game' ? found.game.format : found.kind;
    switch (found.kind) {
      case 'game':
        await readGameFile(found.game, text, dates, out);
        break;
      case 'csv':
        await readTable(await readCsv(text, found.header, out.pace), options, dates, out);
        break;
      case 'json': {
        const document = await splitJson(text, out.pace);
        format = jsonFormat(document);
        await readJson(document, format, options, dates, out);
        break;
      }
      case 'id-list':
        await readIdList(linesOf(text), options, out);
        break;
      case 'empty':
        out.problem(1, 'The file has no entries. Check that it is the right one.');
        break;
      default:
        throw new Refusal(UNREADABLE[found.kind]);
    }
    if (doubt) out.problem(doubt.line, doubt.message, doubt.option);
    return out.result(format);
  } catch (error) {
    const cause = error instanceof Error ? error.name : 'error';
    const { problem } =
      error instanceof Refusal
        ? error
        : new Refusal(`Gatehouse failed while reading this file (${cause}). Save it as CSV and try again.`);
    return { format, bans: [], groups: [], members: [], problems: [problem], refusal: problem.message };
  }
}
