import type { GameId, GiveWay, Outcome, SlotEntry, SlotKind, SlotList, SlotOutcome } from '../adapter.ts';
import { POSTPONED, refusal } from '../orders.ts';
import { IMPOSTOR } from './impostors.ts';
import { holderOf, impostorsOf, type Player } from './players.ts';
import type { Session } from './session.ts';
import { type ListCommand, type Listing, readListing, readReservation } from './slot-lists.ts';
import { BATCH_SIZE, commandsUntil, fromUserIds, NOBODY, toUserId, UNKNOWN_ID } from './syntax.ts';

const ADDED = /^([A-Za-z]+_\S+) added (?:to whitelist|with permission level of -?\d+)\.$/;
const ADD_LINE = new RegExp(`${ADDED.source}|^".*" is not a valid `);
const STILL_ONLINE: Outcome = {
  ok: false,
  error: 'The game cannot remove this entry while the player is online: wait until they leave.',
};
const STILL_LISTED: Outcome = {
  ok: false,
  error: 'The server still lists the entry: check that it can write serveradmin.xml.',
};

export function slotLists(session: Session): Record<SlotKind, SlotList> {
  const common = (list: ListCommand): Pick<SlotList, 'batchSize' | 'list' | 'remove'> => ({
    batchSize: BATCH_SIZE,
    list: () => session.inTurn(async () => toEntries(await readListing(session, list))),
    remove: (ids, giveWay) => session.inTurn(() => remove(session, list, ids, giveWay)),
  });
  return {
    exclusive: {
      ...common('whitelist'),
      placeholder: NOBODY,
      describe: async () => ({}),
      add: (ids, giveWay) => session.inTurn(() => add(session, 'whitelist', ids, giveWay)),
    },
    reserved: {
      ...common('admin'),
      describe: () =>
        session.inTurn(async () => {
          const { level, warning } = await readReservation(session);
          return { level, ...(warning && { warning }) };
        }),
      add: (ids, giveWay) =>
        session.inTurn(async () => {
          const { level, danger } = await readReservation(session);
          return danger
            ? ids.map(() => ({ ok: false, error: danger }))
            : add(session, 'admin', ids, giveWay, level);
        }),
    },
  };
}

function toEntries({ users, groups }: Listing): { entries: SlotEntry[]; others: number } {
  const entries = [...users].flatMap(([userId, level]) =>
    fromUserIds([userId]).map((id) => (level === undefined ? { id } : { id, level })),
  );
  return { entries, others: groups + users.size - entries.length };
}

function addCommand(list: ListCommand, userId: string, level: number | undefined): string {
  return level === undefined ? `${list} add ${userId}` : `${list} add ${userId} ${level}`;
}

async function add(
  session: Session,
  list: ListCommand,
  ids: GameId[],
  giveWay: GiveWay | undefined,
  level?: number,
): Promise<SlotOutcome[]> {
  const { users } = await readListing(session, list);
  const players = (await session.players()) ?? [];
  const claimed = new Set<string>();
  const ready: { index: number; userId: string; aliases: string[] }[] = [];
  const outcomes = ids.map((id, index): SlotOutcome => {
    const userId = toUserId(id);
    if (userId === undefined) return UNKNOWN_ID;
    const aliases = holderOf(userId, players)?.userIds ?? [userId];
    // `admin add` overwrites, and would demote a real admin.
    if (aliases.some((alias) => users.has(alias) || claimed.has(alias))) return { ok: true };
    if (impostorsOf(userId, players).length > 0) return IMPOSTOR;
    for (const alias of aliases) claimed.add(alias);
    ready.push({ index, userId, aliases });
    return POSTPONED;
  });
  if (ready.length === 0) return outcomes;

  const sent: typeof ready = [];
  const replies = await session.sendAndLook(
    commandsUntil(giveWay, ready, ({ userId }) => addCommand(list, userId, level), sent),
    ADD_LINE,
  );
  if (replies.length !== sent.length) throw session.unreadable();
  const playersAfter = (await session.players()) ?? [];
  const undo: string[] = [];
  for (const [position, { index, userId, aliases }] of sent.entries()) {
    const stored = ADDED.exec(replies[position] ?? '')?.[1];
    if (stored === undefined) {
      outcomes[index] = refusal(replies[position]);
      continue;
    }
    // The player, or an impostor, may have joined since we looked.
    const rightPlayer = aliases.includes(stored) || holderOf(userId, playersAfter)?.userIds.includes(stored);
    const overwrote = users.has(stored);
    if (overwrote) undo.push(addCommand(list, stored, users.get(stored)));
    else if (!rightPlayer && !claimed.has(stored)) undo.push(`${list} remove ${stored}`);
    if (!rightPlayer) outcomes[index] = IMPOSTOR;
    else outcomes[index] = overwrote ? { ok: true } : { ok: true, storedId: fromUserIds([stored])[0] };
  }
  if (undo.length > 0) await session.send(undo, ADD_LINE);
  return outcomes;
}

async function remove(
  session: Session,
  list: ListCommand,
  ids: GameId[],
  giveWay?: GiveWay,
): Promise<Outcome[]> {
  const userIds = ids.map(toUserId);
  const players = (await session.players()) ?? [];
  const ready = userIds.flatMap((userId) =>
    userId === undefined || obstacle(list, userId, players) ? [] : userId,
  );
  const sent: string[] = [];
  const commands = commandsUntil(giveWay, ready, (userId) => `${list} remove ${userId}`, sent);
  // The replies are wrong for online players, so only the list counts.
  const { users } = await readListing(session, list, commands);
  return userIds.map((userId) => {
    if (userId === undefined) return UNKNOWN_ID;
    if (!users.has(userId)) return { ok: true };
    return obstacle(list, userId, players) ?? (sent.includes(userId) ? STILL_LISTED : POSTPONED);
  });
}

/** Why a removal would hit some other entry. */
function obstacle(list: ListCommand, userId: string, players: Player[]): Outcome | undefined {
  if (impostorsOf(userId, players).length > 0) return IMPOSTOR;
  // For an online player the game goes by the EOS id, whose entry may be a real admin's.
  const storedAs = holderOf(userId, players)?.userIds.at(-1) ?? userId;
  return list === 'admin' && storedAs !== userId ? STILL_ONLINE : undefined;
}
