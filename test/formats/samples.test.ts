import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { inspectFile } from '../../bin/inspect.ts';
import { MAX_FILE_BYTES, MAX_ROWS } from '../../src/formats/read/read-file.ts';
import { RUNS } from './arbitraries.ts';
import { A, B, read, SAMPLES, sample, samplePath } from './files.ts';

const expected = JSON.parse(sample('expected.json').toString());

async function inspect(path: string) {
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    vi.spyOn(process[name], 'write').mockImplementation((text, done: unknown) => {
      printed[name] += text;
      if (typeof done === 'function') done();
      return true;
    });
  }
  return { code: await inspectFile(path, { timezone: 'UTC' }), ...printed };
}

afterEach(() => vi.restoreAllMocks());

describe.each(SAMPLES)('%s', (name) => {
  it('is inspected as expected', async () => {
    const { code, stdout } = await inspect(samplePath(name));
    const { problems, ...rest } = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(Object.keys(rest)).toEqual(['format', 'bans', 'groups', 'members']);
    expect({ ...rest, problemLines: problems.map(({ line }: { line: number }) => line) }).toMatchObject(
      expected[name],
    );
  });

  const text = iconv.decode(sample(name), name.includes('excel') ? 'windows-1252' : 'utf8');
  it.each([
    ['UTF-8 with a mark', iconv.encode(text, 'utf8', { addBOM: true })],
    ['UTF-16 with a mark', iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['UTF-16LE with no mark', iconv.encode(text, 'utf-16le')],
    ['UTF-16BE with no mark', iconv.encode(text, 'utf-16be')],
    ['CR line ends', text.replace(/\r?\n/g, '\r')],
    ['doubled CRs', text.replace(/\r?\n/g, '\r\r\n')],
    ['gzip', gzipSync(text)],
  ])('reads the same in %s', async (_, variant) => {
    expect(await read(variant)).toEqual(await read(sample(name)));
  });

  it('gives rows or a plain refusal however it is damaged', async () => {
    const bytes = sample(name);
    const damage = fc.tuple(fc.nat(bytes.length), fc.nat(40), fc.oneof(fc.uint8Array(), fc.string()));
    const property = fc.asyncProperty(damage, async ([at, cut, added]) => {
      const result = await read(
        Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + cut)]),
      );
      expect(result.refusal ?? '').not.toContain('Gatehouse failed');
      expect(JSON.stringify(result)).not.toMatch(/made-up-token|\\u0000/);
    });
    await fc.assert(property, RUNS);
  });
});

describe('a file that cannot be read', () => {
  it('gets one sentence from inspect when it is missing', async () => {
    const stderr = 'Cannot open no-such.cfg: there is no such file; check the path.\n';
    expect(await inspect('no-such.cfg')).toEqual({ code: 1, stdout: '', stderr });
  });

  it('makes inspect fail when it is refused', async () => {
    expect((await inspect(samplePath('expected.json'))).code).toBe(1);
  });

  it.each([
    ['a web page', `<!DOCTYPE html>\n<html><pre>\n${A}:0 //x\n</pre></html>`, 'html', 'web page'],
    ['a workbook', 'PK\x03\x04rest', 'unknown', 'as CSV'],
    ['a settings file', 'DISCORD_TOKEN=hidden\nHTTP_PORT=3080\n', 'unknown', 'not a file that'],
    [
      'another XML file',
      '<ServerSettings><property name="a" value="hidden"/></ServerSettings>',
      'unknown',
      'not a file that',
    ],
    ['cut gzip', gzipSync(A).subarray(0, 20), 'unknown', 'cut short'],
    ['cut JSON', sample('battlemetrics.json').subarray(0, 900), 'json', 'cut short'],
    ['cut XML', `<adminTools>\n<whitelist><user steamID="${A}"/>`, 'serveradmin', 'line 2'],
    ['an open quote', `Steam ID,Reason\n${A},"open\n${B},x\n`, 'csv', 'line 2'],
    ['a later export', '{"format":"gatehouse","version":2,"bans":[]}', 'gatehouse', 'Update'],
    ['too many bytes', Buffer.alloc(MAX_FILE_BYTES + 1), 'unknown', '64 MiB'],
    ['too many bytes in gzip', gzipSync(Buffer.alloc(MAX_FILE_BYTES + 1)), 'unknown', '64 MiB'],
    ['too many rows', `${A}:0\n`.repeat(MAX_ROWS + 1), 'squad-bans', '250,000 rows'],
  ])('is refused whole: %s', async (_, content, format, words) => {
    const { refusal, problems, ...rest } = await read(content);
    expect(rest).toEqual({ format, bans: [], groups: [], members: [] });
    expect(refusal).toContain(words);
    expect(refusal).not.toContain('hidden');
    expect(problems.map(({ message }) => message)).toEqual([refusal]);
  });

  it('never makes the reader fail, whatever its bytes', async () => {
    const content = fc.oneof(fc.uint8Array({ maxLength: 300 }), fc.json(), fc.string({ unit: 'binary' }));
    const property = fc.asyncProperty(content, async (bytes) => {
      expect((await read(bytes)).refusal ?? '').not.toContain('Gatehouse failed');
    });
    await fc.assert(property, { ...RUNS, numRuns: 600 });
  });
});

it('does not refuse a list with nobody on it, which is what a feed with no bans serves', async () => {
  expect(await read('// none\n')).toEqual(expect.not.objectContaining({ refusal: expect.anything() }));
});

it('lets other work run while it reads a long file', async () => {
  const ids = Array.from({ length: 100_000 }, (_, index) => `${BigInt(A) + BigInt(index)},x\n`);
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  const { bans } = await read(`Steam ID,Reason\n${ids.join('')}`);
  clearInterval(timer);
  expect(bans).toHaveLength(100_000);
  expect(turns).toBeGreaterThan(0);
});

describe('code pages', () => {
  const cyrillic = iconv.encode(`// bans\n${A}:0 //Читер\n`, 'windows-1251');

  it('asks for the encoding when letters look wrong', async () => {
    expect((await read(cyrillic)).problems).toMatchObject([{ line: 2, option: 'encoding' }]);
  });

  it('uses the encoding that is given', async () => {
    expect(await read(cyrillic, { encoding: 'windows-1251' })).toMatchObject({
      bans: [{ reason: 'Читер' }],
      problems: [],
    });
  });

  it('reads a file that changes encoding between lines', async () => {
    const mixed = Buffer.concat([
      Buffer.from(`${A}:0 //Räuber\n`),
      Buffer.from(`${B}:0 //Räuber\n`, 'latin1'),
    ]);
    expect((await read(mixed)).bans.map(({ reason }) => reason)).toEqual(['Räuber', 'Räuber']);
  });

  it.each(['encoding', 'timezone'])('refuses an unknown %s', async (option) => {
    expect((await read(A, { [option]: 'nonsense' })).problems).toMatchObject([{ option }]);
  });
});
