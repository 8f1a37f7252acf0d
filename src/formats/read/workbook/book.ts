/** What a workbook's sheets share: their names, strings and styles. */

import { posix } from 'node:path';
import type { Pace } from '../../../platform/pace.ts';
import { storable } from '../../../platform/text.ts';
import { type Attributes, notAWorkbook, Parts, type Visitor } from './parts.ts';

export interface Text {
  text: string;
  struck: boolean;
}

export interface Style {
  isDate: boolean;
  struck: boolean;
}

export interface Workbook {
  parts: Parts;
  sheets: { name: string; path: string }[];
  strings: Text[];
  styles: Style[];
  /** Old Macs count days from 1904, not 1900. */
  from1904: boolean;
}

const BOOK = 'xl/workbook.xml';

export const isOn = (value: string | undefined): boolean => value === '1' || value === 'true';
const strikes = (tag: string, { val = '1' }: Attributes): boolean => tag === 'strike' && isOn(val);

/** Gathers a string from its runs, leaving out the pronunciation that Japanese Excel stores beside it. */
export class TextVisitor implements Visitor {
  #text = '';
  #struck = false;
  #inText = false;
  #inPronunciation = false;

  open(tag: string, attributes: Attributes): void {
    if (tag === 'rPh') this.#inPronunciation = true;
    this.#inText = (tag === 't' || tag === 'v') && !this.#inPronunciation;
    if (strikes(tag, attributes)) this.#struck = true;
  }

  text(text: string): void {
    if (this.#inText) this.#text += text;
  }

  close(tag: string): void {
    if (tag === 'rPh') this.#inPronunciation = false;
    this.#inText = false;
  }

  take(): Text {
    const unescaped = this.#text.replace(/_x([\da-f]{4})_/gi, (_, code: string) =>
      String.fromCharCode(Number.parseInt(code, 16)),
    );
    const taken = { text: storable(unescaped).replace(/\r\n?/g, '\n').trim(), struck: this.#struck };
    [this.#text, this.#struck] = ['', false];
    return taken;
  }
}

async function readStrings(parts: Parts, path: string): Promise<Text[]> {
  const strings: Text[] = [];
  const visitor = new TextVisitor();
  await parts.walk(path, {
    open: (tag, attributes) => visitor.open(tag, attributes),
    text: (text) => visitor.text(text),
    close: (tag) => (tag === 'si' ? strings.push(visitor.take()) : visitor.close(tag)),
  });
  return strings;
}

/** The formats that are built in have only a number. */
function isDateFormat(id: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dyh]|mmm/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, ''));
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
}

async function readStyles(parts: Parts, path: string): Promise<Style[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const struckFonts: boolean[] = [];
  const styles: Style[] = [];
  let section = '';
  await parts.walk(path, {
    open(tag, attributes) {
      const { numFmtId, formatCode, fontId } = attributes;
      if (/^(?:numFmts|fonts|cellXfs|cellStyleXfs|dxfs)$/.test(tag)) section = tag;
      if (section === 'numFmts' && tag === 'numFmt') codes.set(numFmtId, formatCode);
      if (section === 'fonts' && tag === 'font') struckFonts.push(false);
      if (section === 'fonts' && strikes(tag, attributes)) struckFonts[struckFonts.length - 1] = true;
      if (section === 'cellXfs' && tag === 'xf') {
        styles.push({
          isDate: isDateFormat(Number(numFmtId), codes.get(numFmtId)),
          struck: struckFonts[Number(fontId)] === true,
        });
      }
    },
  });
  return styles;
}

export async function openWorkbook(bytes: Buffer, pace: Pace): Promise<Workbook> {
  const parts = await Parts.open(bytes, pace);
  const paths = new Map<string | undefined, string>();
  await parts.walk('xl/_rels/workbook.xml.rels', {
    open(_, { Id, Type = '', Target = '' }) {
      const path = posix.resolve('/xl', Target).slice(1);
      paths.set(Id, path).set(posix.basename(Type), path);
    },
  });
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await parts.walk(BOOK, {
    open(tag, attributes) {
      if (tag === 'workbookPr' && isOn(attributes.date1904)) from1904 = true;
      if (tag !== 'sheet') return;
      const link = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      sheets.push({ name: attributes.name ?? '', path: paths.get(link) ?? '' });
    },
  });
  if (sheets.length === 0 || sheets.length > 1_000 || !sheets.every(({ path }) => parts.has(path)))
    throw notAWorkbook();
  const strings = await readStrings(parts, paths.get('sharedStrings') ?? 'xl/sharedStrings.xml');
  return {
    parts,
    sheets,
    strings,
    styles: await readStyles(parts, paths.get('styles') ?? 'xl/styles.xml'),
    from1904,
  };
}
