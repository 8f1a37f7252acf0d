import type { GameBanList } from '../../../adapters/adapter.ts';
import { identifierOf } from '../../bans/queries.ts';
import { entryIdentifier } from '../../bans/server-only.ts';
import type { BanEntry, Server } from '../../db/tables.ts';
import { isListable } from '../../identifiers/enforced.ts';
import { serverById } from '../../servers/queries.ts';
import type { Round } from '../round.ts';
import { dueEntries, type Task, tasksOf } from './entries.ts';

/** How many bans one look at the player list confirms. */
const WATCHED_BATCH = 1_000;

/** The waiting entries that a worker takes on together. */
export interface Batch {
  /** Those that go into the game's own ban list. */
  listed: Task[];
  /** Those that a look at the player list confirms. */
  watched: BanEntry[];
  /** None of them is something that staff have just asked for. */
  isBacklog: boolean;
  /** There may be another batch. */
  more: boolean;
}

/** The entries that are next, leaving out the batch `besides`, which is still being sent. */
export async function nextBatch(
  round: Round,
  bans: Pick<GameBanList, 'batchSize'> | undefined,
  { urgent, besides }: { urgent?: boolean; besides?: Batch },
): Promise<Batch> {
  const limit = bans?.batchSize ?? WATCHED_BATCH;
  const except = besides?.listed.map(({ entry }) => entry.id);
  const due = await dueEntries(round, limit, { bans: !bans, urgent, except });
  const isBacklog = !due[0]?.urgent;
  if (due.length === 0) return { listed: [], watched: [], isBacklog, more: false };
  // What staff have just asked for goes alone, so that it is confirmed without waiting for a backlog's batch.
  const entries = isBacklog ? due : due.filter((entry) => entry.urgent);
  const [tasks, current] = await Promise.all([bans ? tasksOf(round, entries) : [], isCurrent(round)]);
  if (!current) return { listed: [], watched: [], isBacklog, more: true };

  const listed = tasks.filter((task) => goesInBanList(round.server, task));
  const inList = new Set(listed.map(({ entry }) => entry));
  const watched = entries.filter((entry) => !inList.has(entry));
  return { listed, watched, isBacklog, more: due.length === limit || entries.length < due.length };
}

/** False if the server was edited during the round. An entry judged by its old scopes could be called synced unsent. */
async function isCurrent({ app, server }: Round): Promise<boolean> {
  const stored = await serverById(app.db, server.id);
  return stored?.revision === server.revision && (!stored.twinOf || stored.twinOf === server.twinOf);
}

/** Names and most addresses are enforced by watching the player list instead. */
function goesInBanList(server: Server, { entry, ban }: Task): boolean {
  const named = ban ? identifierOf(ban) : entryIdentifier(entry);
  return !named || named.type === 'discord_id' || isListable(server, named);
}
