import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode, messageOf, StartupError } from '../../platform/errors.ts';
import { KNOWN_MIGRATIONS } from '../migrate.ts';
import { SLICE } from '../sql.ts';
import * as format from './format.ts';

const SLICE_CHARACTERS = 4_000_000;

/** Some of one table's rows, each still the JSON text that it was in the file. */
export interface Slice extends format.Heading {
  rows: string[];
}

export interface BackupReader {
  header: format.Header;
  /** Ends with the trailer only if the file is whole, and throws otherwise. */
  parts: AsyncGenerator<Slice | format.Trailer>;
  close(): Promise<unknown>;
}

/** Refuses a file that is not a backup, or that a later build made. */
export async function openBackup(path: string): Promise<BackupReader> {
  const lines = linesOf(path);
  const close = (): Promise<unknown> => lines.return(undefined);
  try {
    const first = await lines.next();
    return { header: checkHeader(path, parse(first.value ?? '')), parts: partsOf(path, lines), close };
  } catch (error) {
    await close();
    throw error;
  }
}

const notABackup = (path: string): StartupError =>
  new StartupError(
    `${path} is not a Gatehouse backup: name a file that gatehouse backup made, still gzipped.`,
  );
const damaged = (path: string): StartupError =>
  new StartupError(`${path} is cut short or damaged, so nothing was restored: use another copy of it.`);

function checkHeader(path: string, value: unknown): format.Header {
  const newer = (why: string): StartupError =>
    new StartupError(`${path} was made by a newer Gatehouse (${why}): upgrade Gatehouse, and try again.`);
  const version = format.anyHeader.safeParse(value).data?.version;
  if (version === undefined) throw notABackup(path);
  if (version > format.VERSION) throw newer(`its format is version ${version}`);
  const header = format.header.safeParse(value).data;
  if (!header) throw damaged(path);
  const unknown = header.migrations.find((name) => !KNOWN_MIGRATIONS.includes(name));
  if (unknown) throw newer(`it has migration ${unknown}`);
  if (header.migrations.some((name, index) => name !== KNOWN_MIGRATIONS[index])) throw damaged(path);
  return header;
}

async function* partsOf(path: string, lines: AsyncGenerator<string>): BackupReader['parts'] {
  let heading: format.Heading | undefined;
  let trailer: format.Trailer | undefined;
  let rows: string[] = [];
  let characters = 0;
  let total = 0;
  for await (const line of lines) {
    const isRow = line.startsWith('[');
    if (trailer || (isRow && !heading)) throw damaged(path);
    if (isRow) {
      rows.push(line);
      characters += line.length;
      total += 1;
    }
    if (heading && rows.length > 0 && (!isRow || rows.length >= SLICE || characters >= SLICE_CHARACTERS)) {
      yield { ...heading, rows };
      rows = [];
      characters = 0;
    }
    if (isRow) continue;
    heading = format.heading.safeParse(parse(line)).data;
    trailer = format.trailer.safeParse(parse(line)).data;
    if (!heading && !trailer) throw damaged(path);
  }
  if (trailer?.rows !== total) throw damaged(path);
  yield trailer;
}

/** Splits at line feeds alone: `readline` would also split a reason that holds U+2028. */
async function* linesOf(path: string): AsyncGenerator<string, undefined> {
  let unfinished = '';
  try {
    // A fault in either stream is thrown by reading the last.
    for await (const text of pipeline(createReadStream(path), createGunzip(), () => {}).setEncoding('utf8')) {
      const [first, ...more] = String(text).split('\n');
      unfinished += first;
      for (const next of more) {
        yield unfinished;
        unfinished = next;
      }
    }
  } catch (error) {
    if (messageOf(error) === 'incorrect header check') throw notABackup(path);
    if (errorCode(error)?.startsWith('Z_')) throw damaged(path);
    throw new StartupError(
      `${path} cannot be read (${messageOf(error).split(',')[0]}): check the path, and that this user may read it.`,
    );
  }
  if (unfinished) yield unfinished;
  return undefined;
}

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
