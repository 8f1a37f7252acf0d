import type { AdminEntry, GameId } from '../adapter.ts';
import { sameId } from '../text.ts';
import { type PlayerWatch, readPlayers } from './players.ts';
import { steamId } from './syntax.ts';
import { addSkip, beforeRemoving, QUEUE_SKIP, removeSkip } from './users.ts';
import type { Run } from './webrcon.ts';

/** About a frame. An older survey could lack an entry that an admin has just made. */
const FRESH_MS = 30;

/** What the game showed of some ids just before they were banned. */
export interface Survey {
  online: Set<string>;
  asked: Set<string>;
  entries: AdminEntry[];
  finishedAt: number;
}

export const isFresh = (survey: Survey): boolean => performance.now() - survey.finishedAt < FRESH_MS;

/** Finds out who is online, and which entries bans on these ids would erase. A queue skip loses its name and note. */
export async function survey(run: Run, ids: GameId[], watch: PlayerWatch): Promise<Survey> {
  const [players, ...replies] = await run(['playerlist', ...ids.map(removeSkip)]);
  const online = new Set(readPlayers(players)?.flatMap((player) => player.ids.map(({ value }) => value)));
  const lenders = ids
    .flatMap(({ value }) => (online.has(value) && watch.lenderOf(value)) || [])
    .map(steamId)
    .filter((lender) => !ids.some((id) => sameId(id, lender)));
  replies.push(...(await run(lenders.map(removeSkip))));
  const asked: GameId[] = [...ids, ...lenders];
  const entries = asked.flatMap((id, index) => {
    const level = beforeRemoving(replies[index]);
    return typeof level === 'number' ? [{ id, level }] : [];
  });
  // Asking has removed each queue skip, and the ban may yet be refused or never be sent.
  await run(entries.filter(({ level }) => level === QUEUE_SKIP).map(({ id }) => addSkip(id)));
  return { online, asked: new Set(asked.map(({ value }) => value)), entries, finishedAt: performance.now() };
}
