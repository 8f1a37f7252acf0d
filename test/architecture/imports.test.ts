import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import config from '../../tsconfig.json' with { type: 'json' };
import { importsOf, violations } from './rules.ts';

const sources = Object.fromEntries(
  config.include
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((path) => path.endsWith('.ts'))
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
      .match(/'\.\.?\/[^']+\.ts'/g)?.length ?? -1,
  );
});

it.each([
  ['adapters/squad/a.ts', "import type { A } from '../../src/core/a.ts';", 'adapters and migrations'],
  ['migrations/a.ts', "import '../src/db/sql.ts';", 'adapters and migrations'],
  ['src/bans/a.ts', "await import('../../bin/bot.ts');", 'nothing imports bin'],
  ['src/discord/a.ts', "export * from '../../commands/index.ts';", 'only bin imports commands'],
  ['src/bans/a.ts', "import {\n  a,\n  b,\n} from '../discord/reply.ts';", 'features import neither'],
  ['src/bans/a.ts', "import { a } from '../../migrations/index.ts';", 'only src/db imports migrations'],
  ['src/db/a.ts', "import { a } from '../bans/a.ts';", 'src/db runs no code'],
  ['commands/a.ts', "import { sql } from 'kysely';", 'hold no SQL'],
  ['src/http/a.ts', "import { oneOf } from '../db/sql.ts';", 'hold no SQL'],
  ['commands/a.ts', "import { a } from '../adapters/wire.ts';", 'only by the registry'],
  ['src/sync/a.ts', "import type { A } from '../../adapters/squad/rcon.ts';", "a game's folder"],
  ['src/sync/a.ts', "if (server.game === '7dtd') retry('in a while');", 'name a game'],
  ['commands/a.ts', 'const isSquad = true;', 'name a game'],
])('catches %s with %j', (path, text, rule) => {
  expect(violations({ [path]: text })).toContainEqual(expect.stringContaining(rule));
});

it('catches a cycle of folders in which no file imports itself', () => {
  const found = violations({
    'src/bans/a.ts': "import { a } from '../groups/a.ts';",
    'src/groups/b.ts': "import type { A } from '../links/a.ts';",
    'src/links/b.ts': "import { a } from '../bans/b.ts';",
    'src/sync/a.ts': "import { a } from '../bans/b.ts';",
  });
  expect(found).toEqual(Array(3).fill(expect.stringContaining('no cycle')));
});

it('allows a command its types, the outage test, the registry, and a game named in a sentence', () => {
  const text = `import { adapters } from '../adapters/registry.ts';
import { isDatabaseOutage } from '../src/db/outage.ts';
import type { Ban } from '../src/db/tables.ts';
// A squad server fetches it.
const hint = 'Type squad or 7dtd';`;
  expect(violations({ 'commands/a.ts': text })).toEqual([]);
});
