import type { GameId } from '../../../adapters/adapter.ts';
import { type ReadResult, readFile } from '../../formats/read/read-file.ts';
import type { Fault } from '../../formats/read/result.ts';
import { idKey } from '../../identifiers/key.ts';
import { isGameId, MAX_NAME_LENGTH } from '../../identifiers/parse.ts';
import { Refusal } from '../../platform/errors.ts';
import { listOf, oneLine, shorten } from '../../platform/text.ts';
import { readRoutes } from '../groups/routes.ts';

export interface RemoteMember extends GameId {
  name?: string;
  via: string | null;
}

export interface RemoteList {
  /** By `idKey`. */
  members: Map<string, RemoteMember>;
  /** The list names nobody, and may have been emptied by mistake. */
  blank: boolean;
  faults: Fault[];
}

export interface Wanted {
  /** Only this group of the list. */
  remoteGroup: string | null;
  /** The mark of the group that reads it. */
  ownMark: string;
  now: Date;
}

export const unusable = (message: string, field = 'url'): Refusal =>
  new Refusal('unavailable', message, field);

/** The members that a group should take from an admin list. */
export async function readRemoteList(
  bytes: Uint8Array,
  { remoteGroup, ownMark, now }: Wanted,
): Promise<RemoteList> {
  const file = await readFile(bytes, {}, now);
  requireAdminList(file);
  const routes = readRoutes(new TextDecoder().decode(bytes));
  const isWanted = (name: string): boolean => name.toLowerCase() === remoteGroup?.toLowerCase();
  const named = routes.groups.find(({ name }) => isWanted(name));
  const labels = new Set([...file.groups.map(({ name }) => name), ...file.members.map(({ group }) => group)]);
  if (remoteGroup && !named && ![...labels].some(isWanted)) {
    throw noSuchGroup(
      remoteGroup,
      routes.groups.length > 0 ? routes.groups.map(({ name }) => name) : [...labels],
    );
  }

  const members = new Map<string, RemoteMember>();
  let listed = 0;
  for (const row of file.members) {
    const id = { type: row.identifierType, value: row.identifierValue };
    if (!isGameId(id) || (row.expiresAt && row.expiresAt <= now)) continue;
    const all = routes.byId.get(id.value) ?? [];
    const ways = named ? all.filter((route) => route.startsWith(named.mark)) : all;
    if (named ? ways.length === 0 : remoteGroup && !isWanted(row.group)) continue;
    listed += 1;
    const [via = null] = ways.filter((route) => !route.includes(ownMark)).sort(shortestFirst);
    const name = row.name && shorten(oneLine(row.name), MAX_NAME_LENGTH);
    if (via || ways.length === 0) members.set(idKey(id), { name, via, ...id });
  }
  // Groups can follow each other in a ring. Unless an empty list from a following group is believed, the ring's last member never leaves.
  const mayBeRing = (named ? [named] : routes.groups).some(({ follows }) => follows);
  return {
    members,
    blank: listed === 0 && !mayBeRing,
    faults: file.faults ?? [],
  };
}

export function shortestFirst(a: string | null, b: string | null): number {
  return (a?.length ?? 0) - (b?.length ?? 0) || (a ?? '').localeCompare(b ?? '');
}

/** The file reader's error messages are not shown, as they may quote a private page that the address led to. */
function requireAdminList({ format, refusal, members, groups }: ReadResult): void {
  if (format === 'html')
    throw unusable('That address gives a web page, not an admin list. Use the address of the raw file.');
  if (refusal || (format !== 'empty' && members.length + groups.length === 0)) {
    throw unusable('That address does not give an admin list, with lines such as Admin=<id>:<group>.');
  }
}

function noSuchGroup(name: string, present: string[]): Refusal {
  const names = listOf(present.map((each) => `"${shorten(oneLine(each), 40)}"`));
  return unusable(
    `The remote list has no group called "${name}". It has ${names || 'no groups'}.`,
    'remoteGroup',
  );
}
