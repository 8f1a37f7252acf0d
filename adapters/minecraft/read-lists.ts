/** The JSON lists in a Minecraft server's folder. They look alike, and only two of them hold bans. */

import type { GameJsonFormat, RawRow } from '../game-file.ts';
import { field, textField } from '../json.ts';
import { UUID, undashed } from './ids.ts';

const BAN_KEYS = ['created', 'source', 'expires', 'reason'];
/** A further key such as these shows that the file is some other list, and not the game's with a remark added. */
const TELLING_KEY =
  /ban|reason|expir|until|end|duration|length|status|active|steam|player|group|role|id$|^ip/i;
const GAME_END = /^(?:forever|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [+-]\d{4})$/i;

const has = (entry: unknown, key: string): boolean => field(entry, key) !== undefined;
const problem = (line: number, message: string): RawRow[] => [{ kind: 'problem', line, message }];

function strayKey(entry: unknown, keys: string[]): string | undefined {
  return Object.keys(Object(entry)).find((key) => !keys.includes(key));
}

/** A list whose entries have only these keys. One with any other is reported, as that key could change its meaning. */
function list(
  format: string,
  file: string,
  keys: string[],
  { detect, read }: Pick<GameJsonFormat, 'detect' | 'read'>,
): GameJsonFormat {
  return {
    format,
    detect: (entry) =>
      detect(entry) &&
      !Object.keys(Object(entry)).some((key) => !keys.includes(key) && TELLING_KEY.test(key)),
    read(entry, line) {
      if (typeof entry === 'object' && strayKey(entry, keys) === undefined) return read(entry, line);
      return problem(
        line,
        `This is not an entry of ${file}, which has only ${keys.join(', ')}. Correct it, or import it in a file of its own.`,
      );
    },
  };
}

function withUuid(entry: unknown, line: number, read: (id: string, name: string) => RawRow[]): RawRow[] {
  const uuid = textField(entry, 'uuid').trim();
  if (UUID.test(uuid)) return read(uuid, textField(entry, 'name'));
  return problem(
    line,
    'This entry has no uuid with its four dashes, and a name may have changed hands. Add the UUID.',
  );
}

/** The game takes an end that it cannot read for permanent, which need not be what its author meant. */
function readBan(
  entry: unknown,
  line: number,
  on: { id: string; name?: string; isAddress?: true },
): RawRow[] {
  const expires = textField(entry, 'expires').trim();
  if (!expires)
    return problem(line, 'This ban does not say when it ends. Set its expires to a date, or to "forever".');
  const reason = textField(entry, 'reason');
  const ban: RawRow = { kind: 'ban', line, ...on, expires, reason, bannedAt: textField(entry, 'created') };
  if (GAME_END.test(expires) || !/\d/.test(expires)) return [ban];
  const message =
    'The game cannot read this expires, and has been treating the ban as permanent. Check that the end is right.';
  return [ban, { kind: 'note', line, message }];
}

const readMember =
  (group: string): GameJsonFormat['read'] =>
  (entry, line) =>
    withUuid(entry, line, (id, name) => [{ kind: 'member', line, id, group, name }]);

const hasUuid = (entry: unknown): boolean => UUID.test(textField(entry, 'uuid').trim());
const looksLikeBan = (entry: unknown): boolean =>
  has(entry, 'expires') && (has(entry, 'source') || has(entry, 'created'));

/** Even one that was edited by hand must be known for a whitelist, or it would be read as a table of bans. */
const looksLikeWhitelisted = (entry: unknown): boolean =>
  has(entry, 'name') && /^[\da-f]{32}$/i.test(undashed(textField(entry, 'uuid').trim()));

/** In the order in which they are tried. */
export const minecraftLists: GameJsonFormat[] = [
  list('minecraft-bans', 'banned-players.json', ['uuid', 'name', ...BAN_KEYS], {
    detect: (entry) => looksLikeBan(entry) && (hasUuid(entry) || has(entry, 'name')),
    read: (entry, line) => withUuid(entry, line, (id, name) => readBan(entry, line, { id, name })),
  }),
  list('minecraft-ip-bans', 'banned-ips.json', ['ip', ...BAN_KEYS], {
    detect: (entry) => looksLikeBan(entry) && has(entry, 'ip'),
    read: (entry, line) => readBan(entry, line, { id: textField(entry, 'ip').trim(), isAddress: true }),
  }),
  list('minecraft-ops', 'ops.json', ['uuid', 'name', 'level', 'bypassesPlayerLimit'], {
    detect: (entry) => hasUuid(entry) && has(entry, 'level'),
    read: readMember('operators'),
  }),
  list('minecraft-whitelist', 'whitelist.json', ['uuid', 'name'], {
    detect: looksLikeWhitelisted,
    read: readMember('whitelist'),
  }),
  {
    format: 'minecraft-user-cache',
    detect: (entry) =>
      hasUuid(entry) && has(entry, 'expiresOn') && !strayKey(entry, ['uuid', 'name', 'expiresOn']),
    read: (_entry, line) => [
      {
        kind: 'refusal',
        line,
        message:
          "This is Minecraft's usercache.json, which lists everyone who has played. Import banned-players.json or whitelist.json.",
      },
    ],
  },
];
