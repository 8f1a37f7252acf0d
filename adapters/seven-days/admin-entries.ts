import type { AdminEntries, AdminEntry, Outcome } from '../adapter.ts';
import { refusal } from '../orders.ts';
import { type EndMark, isGameError } from './console.ts';
import { IMPOSTOR } from './impostors.ts';
import { holderOf, impostorsOf, type Player } from './players.ts';
import type { Session } from './session.ts';
import { readListing } from './slot-lists.ts';
import { fromUserIds, toUserId, UNKNOWN_ID } from './syntax.ts';

const HEADING = 'Defined User Permissions:';
const ROW = /^ +(-?\d+): ([A-Za-z]+_\S+)(?: \(|$)/;
const LIST_LINE = new RegExp(`^${HEADING}|${ROW.source}`);
/** The groups follow the users, so their heading ends what we need, and the reading costs one frame. */
const LIST_MARK: EndMark = {
  command: 'admin list',
  ends: (line) =>
    line.startsWith('Defined Group Permissions:') || /^\*\*\* ERROR: [\w ]*ommand 'admin'/.test(line),
};
const STILL_ONLINE: Outcome = {
  ok: false,
  error: 'While the player is online, the game would store the entry under another of their ids.',
};

export function adminEntries(session: Session): AdminEntries {
  return {
    list: () => session.inTurn(() => list(session)),
    restore: (entry) => session.inTurn(() => restore(session, entry)),
  };
}

async function list(session: Session): Promise<AdminEntry[]> {
  const lines = await session.console.send([], LIST_LINE, { mark: LIST_MARK });
  if (!lines.includes(HEADING) || isGameError(lines.at(-1) ?? '')) throw session.unreadable();
  return lines.flatMap((line) => {
    const [, level, userId = ''] = ROW.exec(line) ?? [];
    return fromUserIds([userId]).map((id) => ({ id, level: Number(level) }));
  });
}

async function restore(session: Session, { id, level }: AdminEntry): Promise<Outcome> {
  const userId = toUserId(id);
  if (userId === undefined) return UNKNOWN_ID;
  const before = await readListing(session, 'admin');
  const blocked = obstacle(userId, (await session.players()) ?? []);
  if (blocked) return blocked;
  const [reply] = await session.send(
    [`admin add ${userId} ${level}`],
    /^\S+ added with permission level of |^".*" is not a valid /,
  );
  const stored = /^(\S+) added /.exec(reply ?? '')?.[1];
  if (stored === undefined) return refusal(reply);
  if (stored === userId) return { ok: true };
  // Someone joined since we looked, and the game gave the level to their id.
  const earlier = before.users.get(stored);
  const undo = earlier === undefined ? `admin remove ${stored}` : `admin add ${stored} ${earlier}`;
  await session.send([undo], LIST_LINE);
  return STILL_ONLINE;
}

/** Why `admin add` would store the entry under some other id. */
function obstacle(userId: string, players: Player[]): Outcome | undefined {
  if (impostorsOf(userId, players).length > 0) return IMPOSTOR;
  return (holderOf(userId, players)?.userIds.at(-1) ?? userId) === userId ? undefined : STILL_ONLINE;
}
