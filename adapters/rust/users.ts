// The game keeps one table of users, in which an id is an owner, a moderator, banned, or allowed to skip the queue.
// No command lists any but the bans. The replies to the two queue commands show what one id is.

import type { AdminEntries, AdminEntry, GameId, Outcome, SlotList, SlotOutcome } from '../adapter.ts';
import { refusal } from '../orders.ts';
import { inFrames } from './frames.ts';
import { isSteamId, lastSaid, NOT_STEAM } from './syntax.ts';
import type { Run, WebRcon } from './webrcon.ts';

/** An entry's level is its place here. */
const GROUPS = [
  { name: 'SkipQueue', title: 'queue skip', command: 'skipqueueid' },
  { name: 'Moderator', title: 'moderator', command: 'moderatorid' },
  { name: 'Owner', title: 'owner', command: 'ownerid' },
] as const;
export const QUEUE_SKIP = 0;

/** What an id was before a command: a level, banned, or nothing. */
type Standing = number | 'banned' | 'none';

function levelOf(group: string | undefined): Standing | undefined {
  if (group === 'Banned') return 'banned';
  const level = GROUPS.findIndex(({ name }) => name === group);
  return level < 0 ? undefined : level;
}

export const addSkip = ({ value }: GameId, note = 'Put back by Gatehouse'): string =>
  `skipqueueid ${value} "unnamed" "${note}"`;

export const removeSkip = ({ value }: GameId): string => `removeskipqueue ${value}`;

function beforeAdding(frames: string[] | undefined): Standing | undefined {
  const reply = lastSaid(frames) ?? '';
  if (reply.startsWith('Added skip queue permission for ')) return 'none';
  if (/^User \d+ is banned$/.test(reply)) return 'banned';
  return levelOf(/^User \d+ will already skip the queue \((\w+)\)$/.exec(reply)?.[1]);
}

/** Undefined when the game gave none of its usual answers to `removeSkip`. */
export function beforeRemoving(frames: string[] | undefined): Standing | undefined {
  const reply = lastSaid(frames) ?? '';
  if (reply.startsWith('Removed skip queue permission')) return QUEUE_SKIP;
  if (reply.startsWith('User does not have skip queue permission')) return 'none';
  return levelOf(/^User is an? (\w+), cannot remove /.exec(reply)?.[1]);
}

export async function save(run: Run): Promise<Outcome> {
  const [frames] = await run(['server.writecfg']);
  return frames?.includes('Config Saved') ? { ok: true } : refusal(lastSaid(frames));
}

export function queueSkips(rcon: WebRcon): SlotList {
  const add = async (run: Run, ids: GameId[]): Promise<SlotOutcome[]> => {
    const replies = await run(ids.map((id) => addSkip(id, 'Given by Gatehouse')));
    return ids.map((id, index) => {
      const before = beforeAdding(replies[index]);
      if (before === undefined) return refusal(lastSaid(replies[index]));
      return before === 'none' ? { ok: true, storedId: id } : { ok: true };
    });
  };
  const remove = async (run: Run, ids: GameId[]): Promise<Outcome[]> =>
    (await run(ids.map(removeSkip))).map((frames) =>
      beforeRemoving(frames) === undefined ? refusal(lastSaid(frames)) : { ok: true },
    );
  return {
    batchSize: 250,
    describe: async () => ({}),
    add: (ids, giveWay) => inFrames(rcon, ids, (id) => id, add, giveWay),
    remove: (ids, giveWay) => inFrames(rcon, ids, (id) => id, remove, giveWay),
  };
}

export function adminEntries(rcon: WebRcon): AdminEntries {
  return {
    restore: (entry) => rcon.inTurn((run) => restore(run, entry)),
    titleOf: (level) => GROUPS[level]?.title ?? 'admin',
  };
}

/** `ownerid` and `moderatorid` would silently lift a ban, so a queue skip goes first: the game refuses that instead. */
async function restore(run: Run, { id, level }: AdminEntry): ReturnType<AdminEntries['restore']> {
  const group = GROUPS[level];
  if (!group || !isSteamId(id)) return NOT_STEAM;
  const [first] = await run([addSkip(id)]);
  const before = beforeAdding(first);
  if (before === undefined || before === 'banned') return refusal(lastSaid(first));
  if (before !== 'none' && before !== QUEUE_SKIP && before !== level) return { ok: true, superseded: true };
  if (level !== QUEUE_SKIP && before !== level) {
    const [granted, check] = await run([
      `${group.command} ${id.value} "unnamed" "Put back by Gatehouse"`,
      addSkip(id),
    ]);
    if (beforeAdding(check) !== level) return refusal(lastSaid(granted));
  }
  return save(run);
}
