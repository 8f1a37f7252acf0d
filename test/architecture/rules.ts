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
/** A game as a value to branch on or a name in code. A sentence for users, or a web address, may name one. */
const GAME =
  /['"`](squad|7dtd|rust|hll|minecraft)['"`]|\b(squad|sevenDays|SevenDays|SEVEN_DAYS|rust|hll|minecraft)\w*\b|\b((SQUAD|RUST|HLL|MINECRAFT)_|(Squad|Rust|Hll|Minecraft)[A-Z])|[a-z](Squad|SevenDays|Rust|Hll|Minecraft)|\b(eos|xbl|psn|playfab)_id\b/;
const STRING = /'[^'\n]*'|"[^"\n]*"/g;
const withoutSentences = (code: string) =>
  code.replace(STRING, (text) => (/ |^.https:/.test(text) ? '' : text));

const within = (path: string, ...folders: string[]) =>
  folders.some((folder) => path.startsWith(`${folder}/`));
const folderOf = (path: string) => path.split('/', within(path, 'src') ? 2 : 1).join('/');

/** From the top down. A folder may import those on later rows, and not the one beside it. */
export const LAYERS = [
  ['bin'],
  ['commands'],
  ['src/discord'],
  ['src/http'],
  ['src/sync'],
  ['src/linking', 'src/transfer'],
  ['src/whitelist'],
  ['src/bans', 'src/orgs'],
  ['src/players', 'src/servers'],
  ['src/access'],
  ['src/db', 'src/formats'],
  ['src/identifiers'],
  ['src/platform'],
  ['adapters', 'migrations'],
];
const layerOf = (path: string) => LAYERS.findIndex((folders) => within(path, ...folders));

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
  'a folder imports only those below it': ({ from, to, ours }) =>
    ours && folderOf(from) !== folderOf(to) && layerOf(to) <= layerOf(from),
  'src/platform knows nothing of the games': ({ from, to }) =>
    within(from, 'src/platform') && within(to, 'adapters'),
  'only src/db imports migrations': ({ from, to }) =>
    within(to, 'migrations') && !within(from, 'migrations', 'src/db', 'bin'),
  'commands and routes hold no SQL': ({ from, to, typesOnly }) =>
    within(from, 'commands', 'src/http') &&
    (/^(kysely|pg)(\/|$)/.test(to) || (within(to, 'src/db') && !typesOnly && to !== 'src/db/outage.ts')),
  'commands know adapters only by the registry': ({ from, to, typesOnly }) =>
    within(from, 'commands') && within(to, 'adapters') && !typesOnly && to !== 'adapters/registry.ts',
  "only adapters look into a game's folder": ({ from, to }) =>
    /^adapters\/[^/]+\//.test(to) && !within(from, 'adapters'),
};

/** The imports that lie on a cycle of files. Those of types count too. */
function cycles(imports: Import[]) {
  const targets = new Map<string, string[]>();
  for (const { from, to } of imports) targets.set(from, [...(targets.get(from) ?? []), to]);
  const reaches = (start: string, goal: string) => {
    const seen = new Set([start]);
    for (const file of seen) for (const next of targets.get(file) ?? []) seen.add(next);
    return seen.has(goal);
  };
  return imports.filter(({ from, to }) => folderOf(from) === folderOf(to) && reaches(to, from));
}

export function violations(sources: Sources): string[] {
  const imports = importsOf(sources);
  const say = (rule: string) => (edge: Import) => `${rule}: ${edge.from} -> ${edge.to}`;
  const namingGames = Object.entries(sources).filter(
    ([path, text]) => !within(path, 'adapters') && GAME.test(withoutSentences(text.replace(COMMENT, ''))),
  );
  return [
    ...Object.entries(RULES).flatMap(([rule, breaks]) => imports.filter(breaks).map(say(rule))),
    ...cycles(imports).map(say('files form no cycle')),
    ...Object.keys(sources)
      .filter((path) => layerOf(path) < 0)
      .map((path) => `every folder has a place in the layout: ${path}`),
    ...namingGames.map(([path]) => `only adapters name a game: ${path}`),
  ];
}
