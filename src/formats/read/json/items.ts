/**
 * Cuts a JSON document into the entries of its lists. `JSON.parse` on the whole would hold up the bot, keep
 * everything in memory at once, and tell no entry's line.
 */

import type { Pace } from '../../../platform/pace.ts';
import { lineCounter } from '../lines.ts';
import { MAX_ROWS, Refusal, tooManyRows } from '../result.ts';

export interface JsonItem {
  /** The top-level key of the list that it is in, or '' if the document is the list. */
  list: string;
  line: number;
  source: string;
}

export interface JsonDocument {
  /** The document with its lists emptied. */
  shell: unknown;
  items: JsonItem[];
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function dig(value: unknown, ...path: string[]): unknown {
  return path.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
}

function broken(line: number): Refusal {
  return new Refusal(`The JSON from line ${line} on is broken or cut short. Export the file again.`, line);
}

/** Drops the NULs and half characters that JSON can escape but no database stores. */
function storable(_key: string, value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '').replace(/\p{Cs}/gu, '\ufffd') : value;
}

export function parseItem({ line, source }: Omit<JsonItem, 'list'>): unknown {
  try {
    return JSON.parse(source, /\\u(?:0000|d[89a-f])/i.test(source) ? storable : undefined);
  } catch {
    throw broken(line);
  }
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let slashes = 0;
    while (text[at - slashes - 1] === '\\') slashes++;
    if (slashes % 2 === 0) return at;
  }
  return text.length;
}

export async function splitJson(file: string, pace: Pace): Promise<JsonDocument> {
  // People put a comment above the document. Its lines are emptied, so that the numbering holds.
  const text = file.replace(/^(?:\s*(?:\/\/|#).*){1,50}/, (comments) => comments.replace(/.+/g, ''));
  const lineAt = lineCounter(text);
  const listDepth = text.trimStart().startsWith('[') ? 1 : 2;
  const marks = /["[\]{},]/g;
  const items: JsonItem[] = [];
  let [shell, list, depth, start, inList, steps] = ['', '', 0, 0, false, 0];
  while (marks.test(text)) {
    const at = marks.lastIndex - 1;
    const mark = text[at];
    if (++steps % 4096 === 0) await pace();
    if (mark === '"') {
      marks.lastIndex = closingQuote(text, at) + 1;
      if (depth === 1 && listDepth === 2) list = text.slice(at + 1, marks.lastIndex - 1);
    } else if (mark === '[' || mark === '{') {
      if (++depth !== listDepth || mark !== '[') continue;
      shell += text.slice(start, at + 1);
      [start, inList] = [at + 1, true];
    } else {
      if (inList && depth === listDepth) {
        const source = text.slice(start, at).trimStart();
        const line = lineAt(at - source.length);
        if (source && items.push({ list, line, source }) > MAX_ROWS * 2) throw tooManyRows(line);
        inList = mark === ',';
        start = inList ? at + 1 : at;
      }
      if (mark !== ',') depth--;
    }
  }
  if (inList) throw broken(lineAt(start));
  return { shell: parseItem({ line: 1, source: shell + text.slice(start) }), items };
}
