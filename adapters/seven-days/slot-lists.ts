import { isGameError } from './console.ts';
import type { Session } from './session.ts';

/** The console command that keeps a list. */
export type ListCommand = 'admin' | 'whitelist';

export interface Listing {
  /** Each user's permission level, where the list has levels. */
  users: Map<string, number | undefined>;
  groups: number;
}

export interface Reservation {
  level: number;
  /** Why nobody may be added. */
  danger?: string;
  warning?: string;
}

const USERS_HEADING = /^(?:Defined User Permissions:|Whitelisted users:|No users or groups on whitelist)/;
const GROUPS_HEADING = /^(?:Defined Group Permissions:|Whitelisted groups:)/;
const USER_ROW = /^ +(?:(-?\d+): )?([A-Za-z]+_\S+)(?: \(|$)/;
const GROUP_ROW = /^ +-?\d/;
const REMOVE_REPLY = /^\S+ (?:removed from|was not on) /;
const LIST_LINE = new RegExp(
  [USERS_HEADING, GROUPS_HEADING, USER_ROW, GROUP_ROW, REMOVE_REPLY]
    .map((pattern) => pattern.source)
    .join('|'),
);
const DEFAULT_RESERVED_LEVEL = 100;

/** Reads a list, after any commands given, and leaves a fresh player list behind. */
export async function readListing(
  session: Session,
  list: ListCommand,
  first: Iterable<string> = [],
): Promise<Listing> {
  function* commands(): Generator<string> {
    yield* first;
    yield `${list} list`;
  }
  const lines = await session.sendAndLook(commands(), LIST_LINE);
  const start = lines.findIndex((line) => USERS_HEADING.test(line) || GROUPS_HEADING.test(line));
  if (start < 0 || lines.findLastIndex(isGameError) > start) throw session.unreadable();
  const listing: Listing = { users: new Map(), groups: 0 };
  let inGroups = false;
  for (const line of lines.slice(start)) {
    inGroups ||= GROUPS_HEADING.test(line);
    const [, level, userId] = USER_ROW.exec(line) ?? [];
    if (inGroups) listing.groups += Number(GROUP_ROW.test(line));
    else if (userId) listing.users.set(userId, level === undefined ? undefined : Number(level));
  }
  return listing;
}

/** Reads the named settings. One that the game does not show is undefined. */
async function readPrefs(session: Session, names: string[]): Promise<(number | undefined)[]> {
  const lines = await session.send(
    names.map((name) => `getgamepref ${name}`),
    /^GamePref\./,
  );
  return names.map((name) => {
    const value = new RegExp(`^GamePref\\.${name} = (-?\\d+)`, 'm').exec(lines.join('\n'))?.[1];
    return value === undefined ? undefined : Number(value);
  });
}

export async function readReservation(session: Session): Promise<Reservation> {
  const [slots, level = DEFAULT_RESERVED_LEVEL] = await readPrefs(session, [
    'ServerReservedSlots',
    'ServerReservedSlotsPermission',
  ]);
  if (level <= 0) {
    const danger = `A reserved slot would make a player a full admin, since ServerReservedSlotsPermission is ${level}: set it to 100 in serverconfig.xml.`;
    return { level, danger, warning: danger };
  }
  if (slots !== 0) return { level };
  return {
    level,
    warning: 'The server has no reserved slots: set ServerReservedSlots above 0 in serverconfig.xml.',
  };
}
