import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/formats/read/read-file.ts';
import { A, B, ends, read } from './files.ts';
import { type Cell, date, number, struck, workbook, workbookParts, zip } from './workbook.ts';

const HEADER = ['Steam ID', 'Reason', 'Expires'];
const NEW_YEAR = '2035-01-01T00:00:00.000Z';

it('reads a table under its title, with dates stored as numbers in the zone that is given', async () => {
  const file = workbook({ Bans: [['Our bans'], [], HEADER, [A, 'A & <B>', date(49310.5)], [B, 'Spam']] });
  const result = await read(file, { timezone: 'Europe/Berlin' });
  expect(result).toMatchObject({
    format: 'xlsx',
    sheet: 'Bans',
    bans: [{ line: 4, reason: 'A & <B>' }, { line: 5 }],
    problems: [],
  });
  expect(ends(result)).toEqual([
    [A, '2035-01-01T11:00:00.000Z'],
    [B, null],
  ]);
  expect(await read(gzipSync(file), { timezone: 'Europe/Berlin' })).toEqual(result);
});

it('counts days from 1904 where the workbook does', async () => {
  const file = workbook({ Bans: [HEADER, [A, '', date(49310 - 1462)]] }, { properties: 'date1904="1"' });
  expect(ends(await read(file))).toEqual([[A, NEW_YEAR]]);
});

it.each(['7.6561198000000096E+16', '76561198000000100', A])('bans nobody for the number %s', async (id) => {
  const problems = [{ line: 2, message: expect.stringContaining('rounded') }];
  expect(await read(workbook({ Bans: [HEADER, [number(id), 'x']] }))).toMatchObject({ bans: [], problems });
  expect(await read(workbook({ Bans: [[A], [number(id)]] }))).toMatchObject({
    bans: [{ line: 1 }],
    problems,
  });
});

it.each<[string, Cell]>([
  ['an error', { attributes: 't="e"', xml: '<f>X1</f><v>#REF!</v>' }],
  ['a formula with no saved result', { attributes: '', xml: '<f>TODAY()+7</f>' }],
])('does not make a ban permanent when its end is %s', async (_, end) => {
  expect(await read(workbook({ Bans: [HEADER, [A, 'x', end]] }))).toMatchObject({
    bans: [],
    problems: [{ line: 2 }],
  });
});

it("reads a formula's result, a tick box, and text in several runs", async () => {
  const id = { attributes: 't="str"', xml: `<f>TRIM(F1)</f><v>${A}</v>` };
  const reason = {
    attributes: 't="inlineStr"',
    xml: '<is><r><t>Aim</t></r><r><t>bot</t></r><rPh><t>no</t></rPh></is>',
  };
  const ticked = { attributes: 't="b"', xml: '<v>1</v>' };
  const { bans } = await read(
    workbook({
      Bans: [
        ['Steam ID', 'Reason', 'Unbanned'],
        [id, reason, ticked],
      ],
    }),
  );
  expect(bans).toMatchObject([{ identifierValue: A, reason: 'Aimbot', status: 'lifted' }]);
});

it.each([[[HEADER]], [[]]])('asks about hidden and struck rows, and takes either answer', async (header) => {
  const file = workbook({ Bans: [...header, [struck(A)], { attributes: 'hidden="1"', cells: [B] }] });
  expect(await read(file)).toMatchObject({
    bans: [],
    problems: [{ option: 'hidden' }, { option: 'hidden' }],
  });
  expect(await read(file, { hidden: 'skip' })).toMatchObject({
    bans: [],
    problems: [],
    entries: { ignored: 2 },
  });
  expect((await read(file, { hidden: 'read' })).bans).toHaveLength(2);
});

it('gives a merged end to each of its rows', async () => {
  const after = '<mergeCells><mergeCell ref="C2:C3"/></mergeCells>';
  const file = workbook({ Bans: [HEADER, [A, 'x', date(49310)], [B, 'x']] }, { after });
  expect(ends(await read(file))).toEqual([
    [A, NEW_YEAR],
    [B, NEW_YEAR],
  ]);
});

it('finds the one sheet with ids, and asks when there are several', async () => {
  const sheets = { Help: [['Read me']], Bans: [HEADER, [A]] };
  expect(ends(await read(workbook(sheets)))).toEqual([[A, null]]);
  const file = workbook({ ...sheets, Old: [HEADER, [B]] });
  expect((await read(file)).problems).toMatchObject([
    { option: 'sheet', message: expect.stringMatching(/"Bans" and "Old"/) },
  ]);
  for (const sheet of ['old', '3']) expect(ends(await read(file, { sheet }))).toEqual([[B, null]]);
});

it.each(['Whitelist', 'Unbanned'])('does not ban those on a sheet called %s', async (name) => {
  for (const header of [[['Name', 'Steam ID']], []]) {
    const { bans, problems } = await read(workbook({ [name]: [...header, ['Bo', A]] }));
    expect(bans).toEqual([]);
    expect(problems[0]?.option).toBeDefined();
  }
});

it('asks about dates in a column with no heading', async () => {
  const file = workbook({
    Bans: [
      ['Steam ID', 'Reason'],
      [A, 'x', date(49310)],
    ],
  });
  expect((await read(file)).problems).toMatchObject([{ option: 'columns' }]);
  expect(ends(await read(file, { columns: '3=expires' }))).toEqual([[A, NEW_YEAR]]);
});

it('refuses a workbook that unpacks past the limit, lies about its size, or repeats one huge string', async () => {
  const parts = workbookParts({ Bans: [HEADER, [A]] });
  const huge = { ...parts, 'xl/sharedStrings.xml': Buffer.alloc(MAX_FILE_BYTES + 1, ' ') };
  expect((await read(zip(huge))).refusal).toContain('64 MiB');
  expect((await read(zip(huge, 10_000))).refusal).toContain('damaged');
  const long = 'x'.repeat(2 ** 20);
  expect((await read(workbook({ Bans: Array.from({ length: 65 }, () => [long]) }))).refusal).toContain(
    '64 MiB',
  );
});

it('refuses another kind of zip, and a workbook that is cut short', async () => {
  for (const file of [zip({ 'content.xml': '<a/>' }), workbook({ Bans: [[A]] }).subarray(0, 400)])
    expect((await read(file)).refusal).toContain('as CSV');
});
