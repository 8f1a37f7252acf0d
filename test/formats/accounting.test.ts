import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { GameFileFormat } from '../../adapters/game-file.ts';
import { Collector } from '../../src/formats/read/collector.ts';
import { readGameFile } from '../../src/formats/read/game-file.ts';
import type { ReadResult } from '../../src/formats/read/read-file.ts';
import { startReading } from '../../src/formats/read/reading.ts';
import { createPace } from '../../src/platform/pace.ts';
import { RUNS } from './arbitraries.ts';
import { A, B, read } from './files.ts';
import { workbook } from './workbook.ts';

const FIRST_ACCOUNT = 76561197960265728n;
const SEPARATORS = [',', ';', '\t', '|'];
const separator = fc.constantFrom(...SEPARATORS);

const rows = fc.uniqueArray(
  fc.record({
    account: fc.integer({ min: 40_000_000, max: 900_000_000 }).filter((n) => n % 100 !== 72),
    spelling: fc.nat(3),
    name: fc.constantFrom('Bo', '[AB] Zoë', 'x_x', 'Reason', 'Steam ID', ''),
    reason: fc.constantFrom(
      'aimbot',
      'toxic, spam',
      'a | b',
      'tk; griefing',
      'said "hi"',
      'name, reason',
      '',
    ),
    end: fc.constantFrom(null, '2020-02-01', '2035-11-30'),
    lifted: fc.boolean(),
    /** Most rows are written with the file's separator. */
    own: fc.option(separator, { freq: 2 }),
  }),
  { selector: ({ account }) => account, minLength: 1, maxLength: 8 },
);
type Row = typeof rows extends fc.Arbitrary<(infer Each)[]> ? Each : never;

const idOf = ({ account }: Row) => String(FIRST_ACCOUNT + BigInt(account));
const spell = (row: Row) =>
  [
    idOf(row),
    `STEAM_0:${row.account % 2}:${row.account >> 1}`,
    `[U:1:${row.account}]`,
    `https://steamcommunity.com/profiles/${idOf(row)}`,
  ][row.spelling] ?? '';

const COLUMNS: Record<string, (row: Row) => string> = {
  'Steam ID': spell,
  Expires: ({ end }) => end ?? '',
  Unbanned: ({ lifted }) => (lifted ? 'yes' : 'no'),
  Reason: ({ reason }) => reason,
  Name: ({ name }) => name,
  Ticket: ({ account }) => String(100 + (account % 900)),
  Map: () => 'Narva',
};
const headings = fc.subarray(['Name', 'Ticket', 'Map']).chain((extra) =>
  fc.shuffledSubarray(['Steam ID', 'Expires', 'Unbanned', 'Reason', ...extra], {
    minLength: 4 + extra.length,
  }),
);

/** Each row is read exactly, or its line is reported. Nothing else is read, and the numbers add up. */
function expectAccounted(result: ReadResult, written: Row[], firstLine: number) {
  expect(result.refusal).toBeUndefined();
  for (const [index, row] of written.entries()) {
    const line = firstLine + index;
    const found = result.bans.filter((ban) => ban.line === line);
    if (found.length === 0) expect(result.problems.map((problem) => problem.line)).toContain(line);
    else {
      expect(found.map((ban) => [ban.identifierValue, ban.expiresAt, ban.status === 'lifted'])).toEqual([
        [idOf(row), row.end && new Date(row.end), row.lifted],
      ]);
    }
  }
  const [total, count] = [written.length, result.bans.length];
  expect(result.entries).toEqual({ total, read: count, repeated: 0, reported: total - count, ignored: 0 });
}

const quote = (cell: string, by: string) =>
  cell.includes(by) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
const cellsOf = (row: Row, order: string[]) => order.map((heading) => COLUMNS[heading]?.(row) ?? '');

it('reads every row of a well-formed table, in any order of columns, as text, JSON or a workbook', async () => {
  const property = fc.asyncProperty(rows, headings, separator, async (written, order, by) => {
    const table = [order, ...written.map((row) => cellsOf(row, order))];
    const objects = written.map((row) =>
      JSON.stringify(Object.fromEntries(order.map((key) => [key, COLUMNS[key]?.(row)]))),
    );
    const text = table.map((cells) => cells.map((cell) => quote(cell, by)).join(by)).join('\r\n');
    for (const file of [text, `[\n${objects.join(',\n')}]`, workbook({ Bans: table })]) {
      const result = await read(file);
      expectAccounted(result, written, 2);
      expect(result.bans.map(({ reason }) => reason)).toEqual(written.map(({ reason }) => reason));
    }
  });
  await fc.assert(property, RUNS);
});

it('reads or reports each row of a table with mixed separators and no quotes', async () => {
  const property = fc.asyncProperty(rows, headings, separator, async (written, order, by) => {
    // One row has to fit, or there is no telling which column is the player.
    const all = written.map((row, index) => (index === 0 ? { ...row, own: by, reason: 'aimbot' } : row));
    const lines = all.map((row) => cellsOf(row, order).join(row.own ?? by));
    expectAccounted(await read([order.join(by), ...lines].join('\n')), all, 2);
  });
  await fc.assert(property, { ...RUNS, numRuns: 500 });
});

it('reads or reports each line of a list with no header', async () => {
  const property = fc.asyncProperty(
    rows,
    fc.constantFrom(' ', ' - ', ', '),
    fc.boolean(),
    async (written, by, nameFirst) => {
      const lines = written.map((row) =>
        [nameFirst && row.name, spell(row), row.reason, row.end, row.lifted && 'unbanned']
          .filter(Boolean)
          .join(row.own ?? by),
      );
      const result = await read(lines.join('\n'));
      expectAccounted(result, written, 1);
      expect(result.bans).toHaveLength(written.filter(({ end, lifted }) => !end && !lifted).length);
    },
  );
  await fc.assert(property, { ...RUNS, numRuns: 500 });
});

it('counts repeats and comments, so that the numbers add up', async () => {
  const { entries } = await read(`// ours\n${A}:0\n${A}:1\n//${B}:0\nnonsense\n`);
  expect(entries).toEqual({ total: 4, read: 1, repeated: 1, reported: 1, ignored: 1 });
});

it("reports the lines that a game's reader forgets", async () => {
  const forgetful: GameFileFormat = {
    format: 'forgetful',
    detect: () => 1,
    *read(file) {
      for (const { line } of file.lines()) yield { kind: 'skipped', line };
    },
  };
  const out = new Collector(createPace());
  await readGameFile(forgetful, `title\nx=${A}\n`, startReading({}, new Date(), out));
  await out.begin(3, 'an entry that gives nothing');
  expect(out.result('forgetful').problems).toMatchObject([{ line: 2 }, { line: 3 }]);
});
