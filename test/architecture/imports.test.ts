import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import config from '../../tsconfig.json' with { type: 'json' };
import { importsOf, LAYERS, violations } from './rules.ts';

const sources = Object.fromEntries(
  config.include
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => [path.replaceAll('\\', '/'), readFileSync(path, 'utf8')]),
);

it('keeps to the layout', () => {
  expect(violations(sources)).toEqual([]);
});

it('reads every import of ours', () => {
  const ours = importsOf(sources).filter((edge) => edge.ours);
  expect(ours.filter(({ to }) => !(to in sources))).toEqual([]);
  expect(ours).toHaveLength(
    Object.values(sources)
      .join('')
      .match(/'\.\.?\/[^']+\.tsx?'/g)?.length ?? -1,
  );
});

it.each([
  ['adapters/squad/a.ts', "import type { A } from '../../src/platform/a.ts';", 'only those below'],
  ['migrations/a.ts', "import '../src/db/sql.ts';", 'only those below'],
  ['src/bans/a.ts', "await import('../../bin/bot.ts');", 'only those below'],
  ['src/discord/a.ts', "export * from '../../commands/index.ts';", 'only those below'],
  ['src/bans/a.ts', "import {\n  a,\n  b,\n} from '../discord/reply.ts';", 'only those below'],
  ['src/bans/a.ts', "import { a } from '../../migrations/index.ts';", 'only src/db imports migrations'],
  ['src/db/a.ts', "import { a } from '../bans/a.ts';", 'only those below'],
  ['src/platform/a.ts', "import type { App } from '../db/app.ts';", 'only those below'],
  ['src/bans/a.ts', "import { a } from '../orgs/staff.ts';", 'only those below'],
  ['src/bans/a.ts', "import { a } from '../../test/support/clock.ts';", 'only those below'],
  ['src/platform/a.ts', "import { a } from '../../adapters/registry.ts';", 'nothing of the games'],
  ['src/misc/a.ts', 'export const a = 1;', 'a place in the layout'],
  ['commands/a.ts', "import { sql } from 'kysely';", 'hold no SQL'],
  ['src/http/a.ts', "import { oneOf } from '../db/sql.ts';", 'hold no SQL'],
  ['commands/a.ts', "import { a } from '../adapters/wire.ts';", 'only by the registry'],
  ['src/sync/a.ts', "import type { A } from '../../adapters/squad/rcon.ts';", "a game's folder"],
  ['src/sync/a.ts', "if (server.game === '7dtd') retry('in a while');", 'name a game'],
  ['commands/a.ts', 'const isSquad = true;', 'name a game'],
  ['src/sync/a.ts', "if (game === 'rust') retry();", 'name a game'],
  ['src/bans/a.ts', 'const isMinecraft = true;', 'name a game'],
  ['src/linking/a.ts', "ids.find(({ type }) => type !== 'hll_id');", 'name a game'],
  ['src/linking/a.ts', "ids.find(({ type }) => type !== 'eos_id');", 'name a game'],
])('catches %s with %j', (path, text, rule) => {
  expect(violations({ [path]: text })).toContainEqual(expect.stringContaining(rule));
});

it('catches a cycle of files, even one of types', () => {
  const found = violations({
    'adapters/a.ts': "import { b } from './squad/b.ts';",
    'adapters/squad/b.ts': "import type { C } from './c.ts';",
    'adapters/squad/c.ts': "import type { A } from '../a.ts';",
    'adapters/d.ts': "import { a } from './a.ts';",
  });
  expect(found).toEqual(Array(3).fill(expect.stringContaining('no cycle')));
});

it('has the same map as the manual', () => {
  const rows = readFileSync('docs/architecture.md', 'utf8').split('## Layout')[1].split('\n## ')[0];
  const drawn = [...rows.matchAll(/^\| (`[^|]+)\|/gm)].map(([, cell]) => cell.match(/[\w/]+(?=\/`)/g));
  expect(drawn).toEqual(LAYERS);
});

it('allows a command its types, the outage test, the registry, and a game named in a sentence', () => {
  const text = `import { adapters } from '../adapters/registry.ts';
import { isDatabaseOutage } from '../src/db/outage.ts';
import type { Ban } from '../src/db/tables.ts';
// A squad server fetches it.
const hint = 'Type squad or 7dtd';`;
  expect(violations({ 'commands/a.ts': text })).toEqual([]);
});
