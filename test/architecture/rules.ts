import { posix } from 'node:path';

/** Each source file's text, by its path from the project's root. */
export type Sources = Record<string, string>;

interface Import {
  from: string;
  /** A path from the root, or a package's name. */
  to: string;
  ours: boolean;
  typesOnly: boolean;
}

const IMPORT =
  /^(?:import|export)\s+(type\s)?[^;'`=]*?\bfrom\s+'([^']+)'|^import\s+'([^']+)'|\bimport\(\s*'([^']+)'/gm;
const COMMENT = /\/\*\*?\s[\s\S]*?\*\/|(?<=^|\s)\/\/ .*/gm;
/** A game as a value to branch on or a name in code. A sentence for users may name one. */
const GAME =
  /['"`](squad|7dtd)['"`]|\b(squad|sevenDays|SevenDays|SEVEN_DAYS)\w*\b|\b(SQUAD_|Squad[A-Z])|[a-z](Squad|SevenDays)/;
const STRING = /'[^'\n]*'|"[^"\n]*"/g;
const withoutSentences = (code: string) => code.replace(STRING, (text) => (text.includes(' ') ? '' : text));

const within = (path: string, ...folders: string[]) =>
  folders.some((folder) => path.startsWith(`${folder}/`));
const folderOf = (path: string) => path.split('/', within(path, 'src') ? 2 : 1).join('/');
const isFeature = (path: string) => within(path, 'src') && !within(path, 'src/discord', 'src/http');

export function importsOf(sources: Sources): Import[] {
  return Object.entries(sources).flatMap(([from, text]) =>
    [...text.matchAll(IMPORT)].map(([, type, ...names]) => {
      const name = names.find(Boolean) ?? '';
      const ours = name.startsWith('.');
      return {
        from,
        to: ours ? posix.join(posix.dirname(from), name) : name,
        ours,
        typesOnly: Boolean(type),
      };
    }),
  );
}

/** Each rule, with what breaks it. */
const RULES: Record<string, (edge: Import) => boolean> = {
  'adapters and migrations import nothing else of ours': ({ from, to, ours }) =>
    ours && within(from, 'adapters', 'migrations') && folderOf(from) !== folderOf(to),
  'nothing imports bin or test': ({ from, to }) =>
    within(to, 'test') || (within(to, 'bin') && !within(from, 'bin')),
  'only bin imports commands': ({ from, to }) => within(to, 'commands') && !within(from, 'bin', 'commands'),
  'features import neither Discord nor HTTP': ({ from, to }) =>
    isFeature(from) && within(to, 'src/discord', 'src/http'),
  'only src/db imports migrations': ({ from, to }) =>
    within(to, 'migrations') && !within(from, 'migrations', 'src/db', 'bin'),
  'src/db runs no code of ours but core and migrations': ({ from, to, ours, typesOnly }) =>
    within(from, 'src/db') && ours && !typesOnly && !within(to, 'src/db', 'src/core', 'migrations'),
  'commands and routes hold no SQL': ({ from, to, typesOnly }) =>
    within(from, 'commands', 'src/http') &&
    (/^(kysely|pg)(\/|$)/.test(to) || (within(to, 'src/db') && !typesOnly && to !== 'src/db/outage.ts')),
  'commands know adapters only by the registry': ({ from, to, typesOnly }) =>
    within(from, 'commands') && within(to, 'adapters') && !typesOnly && to !== 'adapters/registry.ts',
  "only adapters look into a game's folder": ({ from, to }) =>
    /^adapters\/[^/]+\//.test(to) && !within(from, 'adapters'),
};

/** `App` and the tables name types from all over, so in core and db only the imports that run count. */
function cycles(imports: Import[]) {
  const edges = imports.filter(
    ({ from, to, typesOnly }) =>
      within(from, 'src') &&
      within(to, 'src') &&
      folderOf(from) !== folderOf(to) &&
      !(typesOnly && within(from, 'src/core', 'src/db')),
  );
  const pairs = new Map(edges.map((edge) => [`${folderOf(edge.from)} ${folderOf(edge.to)}`, edge]));
  const reaches = (start: string, goal: string) => {
    const seen = new Set([start]);
    for (const folder of seen)
      for (const { from, to } of pairs.values()) if (folderOf(from) === folder) seen.add(folderOf(to));
    return seen.has(goal);
  };
  return [...pairs.values()].filter(({ from, to }) => reaches(folderOf(to), folderOf(from)));
}

export function violations(sources: Sources): string[] {
  const imports = importsOf(sources);
  const say = (rule: string) => (edge: Import) => `${rule}: ${edge.from} -> ${edge.to}`;
  const namingGames = Object.entries(sources).filter(
    ([path, text]) => !within(path, 'adapters') && GAME.test(withoutSentences(text.replace(COMMENT, ''))),
  );
  return [
    ...Object.entries(RULES).flatMap(([rule, breaks]) => imports.filter(breaks).map(say(rule))),
    ...cycles(imports).map(say('folders form no cycle')),
    ...namingGames.map(([path]) => `only adapters name a game: ${path}`),
  ];
}
