import { isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { quoted } from '../../identifiers/parse.ts';
import type { Pace } from '../../platform/pace.ts';
import { lineCounter } from './lines.ts';
import { MAX_FILE_BYTES, type Problem, Refusal, tooLarge } from './result.ts';

export interface Decoded {
  /** With LF line ends. */
  text: string;
  /** Present when letters may have come out wrong. Ids and dates are the same in every code page. */
  doubt?: Problem;
  /** It is not Unicode, and nothing says what it is. */
  guessed?: boolean;
}

const CHUNK_BYTES = 256 * 1024;
const WESTERN = 'windows-1252';
const MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
/** Old or password-protected Excel, RAR, 7z and PDF. */
const CONTAINERS = /^(?:d0cf11e0|52617221|377abcaf|25504446)/;
/** What other alphabets turn into when read as Western European: runs of accents, and signs inside words. */
const NOT_WESTERN =
  /[\u00a1-\u00ff]{3,12}|\p{L}[¹³¿¯£¥¾¼ˆ¸¶¤]\p{L}|[£¥¯]\p{Ll}{2}|\p{Ll}[¹³]|[ðþýÐÞ]|\ufffd/u;

/** Takes off any gzip. */
export async function unpack(input: Uint8Array): Promise<Buffer> {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge();
  if (bytes.toString('hex', 0, 2) !== '1f8b') return bytes;
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge();
    throw new Refusal('This gzip file is damaged or cut short. Download it again.');
  }
}

/** UTF-16 with no mark shows in its digits and punctuation, each of which has one zero byte. */
function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const head = bytes.subarray(0, 4096);
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const lean = zeros(1) - zeros(0);
  if (Math.abs(lean) <= head.length / 8) return undefined;
  return lean > 0 ? 'utf-16le' : 'utf-16be';
}

/** An editor that saves as UTF-8 or Windows text leaves the declaration as it was, so Unicode there proves nothing. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return name && !/^(?:utf|ucs)/i.test(name) && iconv.encodingExists(name) ? name : undefined;
}

/** A file that several programs have added to can change encoding from one line to the next. */
function decodeMixed(chunk: Buffer): { text: string; doubtAt: number } {
  let text = '';
  let doubtAt = -1;
  for (const [raw] of chunk.toString('latin1').matchAll(/[^\r\n]+[\r\n]*|[\r\n]+/g)) {
    const bytes = Buffer.from(raw, 'latin1');
    const isUnicode = isUtf8(bytes);
    const line = isUnicode ? bytes.toString() : iconv.decode(bytes, WESTERN);
    const at = isUnicode || doubtAt >= 0 ? -1 : line.search(NOT_WESTERN);
    if (at >= 0) doubtAt = text.length + at;
    text += line;
  }
  return { text, doubtAt };
}

/** Gives LF line ends, and drops the NULs that no database stores. */
function tidy(text: string): string {
  return text.replace(/\r{1,2}\n|\r/g, '\n').replaceAll('\0', '');
}

async function decodeUnmarked(bytes: Buffer, pace: Pace): Promise<Decoded> {
  let text = '';
  let doubt: Problem | undefined;
  for (let start = 0; start < bytes.length; await pace()) {
    const end = bytes.indexOf('\n', start + CHUNK_BYTES) + 1 || bytes.length;
    const chunk = bytes.subarray(start, end);
    const part = isUtf8(chunk) ? { text: chunk.toString(), doubtAt: -1 } : decodeMixed(chunk);
    if (!doubt && part.doubtAt >= 0) {
      const before = text + tidy(part.text.slice(0, part.doubtAt));
      const word = /^[\p{L}\u0080-\uffff]{1,12}/u.exec(part.text.slice(part.doubtAt))?.[0] ?? '';
      const message =
        `The file does not say its encoding, and letters such as ${quoted(word)} look wrong as ${WESTERN}. ` +
        'Save it as UTF-8, or set the encoding option, for example to windows-1251 for Cyrillic.';
      doubt = { line: lineCounter(before)(before.length), message, option: 'encoding' };
    }
    text += tidy(part.text);
    start = end;
  }
  return { text, doubt };
}

async function decodeAs(bytes: Buffer, encoding: string, pace: Pace): Promise<Decoded> {
  const decoder = iconv.getDecoder(encoding);
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    text += decoder.write(bytes.subarray(start, start + CHUNK_BYTES));
    await pace();
  }
  return { text: tidy(text + (decoder.end() ?? '')) };
}

/** Turns a file's bytes into text. A byte-order mark outranks the `encoding` option. */
export async function decode(whole: Buffer, chosen: string | undefined, pace: Pace): Promise<Decoded> {
  if (chosen !== undefined && !iconv.encodingExists(chosen)) {
    const message = `${quoted(chosen)} is not an encoding. Use a name such as utf-8 or windows-1251.`;
    throw new Refusal(message, 1, 'encoding');
  }
  if (CONTAINERS.test(whole.toString('hex', 0, 4))) {
    throw new Refusal(
      'This is an old or locked workbook, a PDF or an archive. Save the sheet as CSV or as .xlsx with no password, or unpack the file first.',
    );
  }
  const hasMark = whole.toString('hex', 0, 3) === 'efbbbf';
  const bytes = hasMark ? whole.subarray(3) : whole;
  const named = hasMark ? undefined : (chosen ?? (isUtf8(bytes) ? undefined : declaredEncoding(bytes)));
  const encoding = markedEncoding(bytes) ?? named;
  const { text, doubt } = await (encoding ? decodeAs(bytes, encoding, pace) : decodeUnmarked(bytes, pace));
  return { text: unfence(text), doubt, guessed: !encoding && !isUtf8(bytes) };
}

/** A list pasted from Discord comes in a code fence. Its lines are emptied, so that the numbering holds. */
function unfence(text: string): string {
  const opening = /^(\s*)```\w*/.exec(text);
  if (!opening) return text;
  const inside = text.slice(opening[0].length).trimEnd();
  return `${opening[1]}${inside.endsWith('```') ? inside.slice(0, -3) : inside}`;
}
