import { crc32, deflateRawSync } from 'node:zlib';

/** `declared` lets a part lie about its size. */
export function zip(parts: Record<string, string | Buffer>, declared?: number) {
  const files: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data, { level: 1 });
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(crc32(data), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(Math.min(data.length, declared ?? data.length), 18);
    shared.writeUInt16LE(name.length, 22);
    const tail = Buffer.alloc(14);
    tail.writeUInt32LE(offset, 10);
    files.push(Buffer.from('504b0304', 'hex'), shared, name, packed);
    directory.push(Buffer.from('504b01021400', 'hex'), shared, tail, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.from('504b0506'.padEnd(44, '0'), 'hex');
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(parts).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...files, ...directory, end]);
}

/** Text becomes a shared string. Anything else gives the cell's attributes and XML. */
export type Cell = string | { attributes: string; xml: string };
export type SheetRow = Cell[] | { attributes: string; cells: Cell[] };

export const number = (value: number | string): Cell => ({ attributes: '', xml: `<v>${value}</v>` });
export const date = (days: number): Cell => ({ attributes: 's="1"', xml: `<v>${days}</v>` });
export const struck = (text: string): Cell => ({
  attributes: 's="2" t="inlineStr"',
  xml: `<is><t>${text}</t></is>`,
});

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/></numFmts>
  <fonts><font><strike val="0"/></font><font><strike/></font></fonts><cellStyleXfs><xf fontId="1"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0" fontId="0"/><xf numFmtId="164" fontId="0"/><xf numFmtId="0" fontId="1"/></cellXfs>
  <dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>`;

export function workbookParts(sheets: Record<string, SheetRow[]>, { properties = '', after = '' } = {}) {
  const strings = new Map<string, number>();
  const cellXml = (cell: Cell, place: string) => {
    if (typeof cell !== 'string') return `<c r="${place}" ${cell.attributes}>${cell.xml}</c>`;
    if (!strings.has(cell)) strings.set(cell, strings.size);
    return cell && `<c r="${place}" t="s"><v>${strings.get(cell)}</v></c>`;
  };
  const rowXml = (row: SheetRow, index: number) => {
    const { attributes, cells } = Array.isArray(row) ? { attributes: '', cells: row } : row;
    const inside = cells.map((cell, column) =>
      cellXml(cell, `${String.fromCharCode(65 + column)}${index + 1}`),
    );
    return `<row r="${index + 1}" ${attributes}>${inside.join('')}</row>`;
  };
  const names = Object.keys(sheets);
  const parts: Record<string, string | Buffer> = {
    'xl/workbook.xml': `<workbook xmlns:r="r"><workbookPr ${properties}/><sheets>${names.map((name, n) => `<sheet name="${name}" r:id="r${n}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, n) => `<Relationship Id="r${n}" Target="worksheets/sheet${n}.xml"/>`).join('')}</Relationships>`,
    'xl/styles.xml': STYLES,
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    parts[`xl/worksheets/sheet${n}.xml`] =
      `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData>${after}</worksheet>`;
  }
  const escaped = [...strings.keys()].map((text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'));
  parts['xl/sharedStrings.xml'] = `<sst>${escaped.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`;
  return parts;
}

export const workbook = (...args: Parameters<typeof workbookParts>) => zip(workbookParts(...args));
