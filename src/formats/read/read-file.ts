import { createPace } from '../../platform/pace.ts';
import { Collector } from './collector.ts';
import { type Decoded, decode, unpack } from './decode.ts';
import { detect } from './detect.ts';
import { readGameFile } from './game-file.ts';
import { readIdList } from './id-list.ts';
import { splitJson } from './json/items.ts';
import { jsonFormat, readJson } from './json/json.ts';
import { allLinesOf } from './lines.ts';
import type { ReadOptions } from './options.ts';
import { type Reading, startReading } from './reading.ts';
import { type ReadResult, Refusal } from './result.ts';
import { readCsv } from './table/csv.ts';
import { readTable } from './table/table.ts';

export type { ReadOptions } from './options.ts';
export type { Problem, ReadBan, ReadGroup, ReadMember, ReadResult } from './result.ts';
export { MAX_FILE_BYTES, MAX_ROWS } from './result.ts';

// None quotes the file, which may be something private that was sent by mistake.
const UNREADABLE = {
  html: 'This is a web page, not a list. Use the address of the raw file, or download the file itself.',
  sql: 'This is a database dump. Export the table of bans as CSV, with the names of its columns in the first row.',
  unknown:
    "This is not a file that Gatehouse reads. Use a game's ban or admin file, BattleMetrics JSON, " +
    'a workbook or CSV with a header row, a list of ids, or a Gatehouse export.',
};
const ZIP = '504b0304';

/** The format is set as soon as it is known, so that a refusal has it too. */
interface Progress {
  format: string;
}

async function readText(text: string, progress: Progress, reading: Reading): Promise<void> {
  const { out, options } = reading;
  const found = detect(text, options);
  progress.format = found.kind === 'game' ? found.game.format : found.kind;
  switch (found.kind) {
    case 'game':
      return readGameFile(found.game, text, reading);
    case 'json': {
      const document = await splitJson(text, out.pace);
      progress.format = jsonFormat(document);
      progress.format = (await readJson(document, progress.format, reading)) ?? progress.format;
      return;
    }
    case 'csv':
      progress.format = (await readTable(await readCsv(text, found.header, out.pace), reading)) ?? 'csv';
      break;
    case 'id-list':
      await readIdList(() => allLinesOf(text), reading);
      break;
    case 'empty':
      out.note(1, { message: 'The file has no entries. Check that it is the right one.' });
      break;
    default:
      throw new Refusal(UNREADABLE[found.kind]);
  }
  await out.checkLines(allLinesOf(text));
}

/** In a code page such as Shift JIS, half a letter can read as a backslash or a bar, and break the file's syntax. */
function blameEncoding(error: unknown, { guessed, doubt }: Decoded, format: string): unknown {
  if (!(error instanceof Refusal) || !guessed || !(doubt || format === 'json')) return error;
  const { line, option = 'encoding' } = error.problem;
  const advice =
    'The file is not UTF-8, which may be the cause: set the encoding option, such as to shift_jis, gbk or windows-1251.';
  return new Refusal(`${error.message} ${advice}`, line, option);
}

async function readBytes(input: Uint8Array, progress: Progress, reading: Reading): Promise<void> {
  const { out, options } = reading;
  const bytes = await unpack(input);
  if (bytes.toString('hex', 0, 4) === ZIP) {
    const { openWorkbook, readWorkbook } = await import('./workbook/read-workbook.ts');
    const workbook = await openWorkbook(bytes, out.pace);
    progress.format = 'xlsx';
    return readWorkbook(workbook, reading);
  }
  const decoded = await decode(bytes, options.encoding, out.pace);
  await readText(decoded.text, progress, reading).catch((error: unknown) => {
    throw blameEncoding(error, decoded, progress.format);
  });
  if (decoded.doubt) out.note(decoded.doubt.line, decoded.doubt);
}

/** Reads any file that can be imported. Never rejects: a file that cannot be read gives a `refusal`. */
export async function readFile(
  bytes: Uint8Array,
  options: ReadOptions = {},
  now = new Date(),
): Promise<ReadResult> {
  const out = new Collector(createPace());
  const progress = { format: 'unknown' };
  try {
    await readBytes(bytes, progress, startReading(options, now, out));
    return out.result(progress.format);
  } catch (error) {
    const cause = error instanceof Error ? error.name : 'error';
    const { problem } =
      error instanceof Refusal
        ? error
        : new Refusal(`Gatehouse failed while reading this file (${cause}). Save it as CSV and try again.`);
    return { ...progress, bans: [], groups: [], members: [], problems: [problem], refusal: problem.message };
  }
}
