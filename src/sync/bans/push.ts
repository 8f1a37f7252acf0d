import type { GameId, NativeBans, Outcome } from '../../../adapters/adapter.ts';
import { coveredIds } from '../../bans/queries.ts';
import { enforcedOn } from '../../bans/reach.ts';
import { entryIdentifier } from '../../bans/server-only.ts';
import { readMark } from '../../bans/wording.ts';
import type { Server } from '../../db/tables.ts';
import { distinctIds, gameIdOfKey, idKey } from '../../identifiers/key.ts';
import { isGameId } from '../../identifiers/parse.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Round } from '../round.ts';
import type { Result, Task } from './entries.ts';
import type { FoundBans, Subject } from './list-reader.ts';
import { type BanChange, hasExactEnd, planBanChanges, type WantedBan } from './plan.ts';
import { wantedBans } from './wanted.ts';

type Sent = Map<string, Outcome & { storedIds?: GameId[] }>;
type Named = GameId & { removed: boolean };

/** How much a push needs the game's list: if it is cheap, for certain, or as it is this moment. */
export type Need = 'maybe' | 'surely' | 'afresh';

interface Job extends Task {
  /** Every id whose row the task may change. */
  ids: GameId[];
  /** Those that the game added to the ban by itself, and that should follow it. */
  aliases: GameId[];
}

/**
 * Makes the game's list right for every id that these tasks are about. It goes by what is wanted now, not by
 * what each task once asked for, so their order cannot matter.
 */
export async function pushBans(
  round: Round,
  bans: NativeBans,
  tasks: readonly Task[],
  readList: (subject: Subject, need: Need) => Promise<FoundBans | undefined>,
): Promise<Result[]> {
  const { app, server } = round;
  const covered = groupBy(
    await coveredIds(
      app.db,
      tasks.flatMap(({ ban }) => ban?.id ?? []),
    ),
    (id) => id.banId,
  );
  const namedBy = ({ entry, ban }: Task): Named[] => {
    const own = entryIdentifier(entry);
    return own && isGameId(own) ? [{ ...own, removed: false }] : (covered.get(ban?.id ?? '') ?? []);
  };
  const subject = {
    keys: new Set(tasks.flatMap((task) => [...namedBy(task).map(idKey), ...task.entry.storedIds])),
    banNumbers: new Set(tasks.map(({ ban }) => ban?.number)),
  };
  let found = await readList(
    subject,
    tasks.every((task) => onlyAdds(task, namedBy(task), server)) ? 'maybe' : 'surely',
  );
  const written = idsWritten(found, tasks);
  const jobs = tasks.map((task) =>
    toJob(task, namedBy(task), written.get(task.ban?.number ?? 0) ?? [], server),
  );

  let wanted = await wantedFor(round, jobs);
  if (wanted.some((each) => turnsOnTheZone(each, found))) {
    await bans.learnZone();
    found = await readList(subject, 'afresh');
    wanted = await wantedFor(round, jobs);
  }
  const sent = await send(bans, changesFor(wanted, found, jobs), found);
  await undoSideEffects(round, bans, jobs, sent, found);
  return jobs.map((job) => resultOf(job, sent));
}

function onlyAdds({ entry, ban }: Task, named: Named[], server: Server): boolean {
  return !!ban && entry.action === 'ban' && enforcedOn(ban, server) && !named.some(({ removed }) => removed);
}

/** The ids of the rows that carry each task's mark, by the ban's number. */
function idsWritten(found: FoundBans | undefined, tasks: readonly Task[]): Map<number, GameId[]> {
  const written = new Map<number, GameId[]>(tasks.flatMap(({ ban }) => (ban ? [[ban.number, []]] : [])));
  for (const { banNumber, id } of found?.values() ?? []) written.get(banNumber ?? 0)?.push(id);
  return written;
}

function toJob(task: Task, named: Named[], written: GameId[], server: Server): Job {
  const keys = new Set(named.map(idKey));
  const aliases = [...task.entry.storedIds.map(gameIdOfKey), ...written].filter((id) => !keys.has(idKey(id)));
  const ids = distinctIds([...named, ...aliases]).filter(({ type }) => server.enforces.includes(type));
  return { ...task, ids, aliases: onlyAdds(task, named, server) ? aliases : [] };
}

async function wantedFor(round: Round, jobs: Job[]): Promise<WantedBan[]> {
  const wanted = await wantedBans(round, distinctIds(jobs.flatMap(({ ids }) => ids)));
  return wanted.map((each) => {
    const byAlias = jobs.filter(({ aliases }) => aliases.some((alias) => idKey(alias) === idKey(each.id)));
    return { ...each, ours: [...each.ours, ...byAlias.flatMap(({ ban }) => ban ?? [])] };
  });
}

/** Whether ours or theirs is the longer cannot be told from a date with no zone. */
function turnsOnTheZone({ id, ours, theirs }: WantedBan, found: FoundBans | undefined): boolean {
  const row = found?.get(idKey(id));
  return !!theirs && !!row?.until && !hasExactEnd(row) && ours.some(({ expiresAt }) => expiresAt);
}

/** A row that another ban of ours wrote is that ban's to remove, unless it stands for a server-only ban. */
function changesFor(wanted: WantedBan[], found: FoundBans | undefined, jobs: Job[]): BanChange[] {
  return planBanChanges(wanted, found).filter(({ kind, id }) => {
    const writer = found?.get(idKey(id))?.banNumber;
    return kind === 'apply' || writer === undefined || jobs.some(({ ban }) => !ban || ban.number === writer);
  });
}

/** The game may have written a ban over another id's longer one, such as the owner's of a borrowed copy. */
async function undoSideEffects(
  round: Round,
  bans: NativeBans,
  jobs: Job[],
  sent: Sent,
  found: FoundBans | undefined,
): Promise<void> {
  const surprised = jobs.map((job) => {
    const stored = job.ids.flatMap((id) => sent.get(idKey(id))?.storedIds ?? []);
    const ids = stored.filter((id) => !job.ids.some((known) => idKey(known) === idKey(id)));
    return { ...job, ids, aliases: ids };
  });
  if (surprised.every(({ ids }) => ids.length === 0)) return;
  // With no list at hand, an empty one has the longest ban on each of them sent again.
  const rows = found ?? new Map();
  await send(
    bans,
    planBanChanges(await wantedFor(round, surprised), rows).filter(({ kind }) => kind === 'apply'),
    found,
  );
}

function resultOf({ entry, ban, ids }: Job, sent: Sent): Result {
  const outcomes = ids.flatMap((id) => sent.get(idKey(id)) ?? []);
  const failure = outcomes.find(({ ok }) => !ok);
  const stored = new Set([
    ...outcomes.flatMap(({ storedIds = [] }) => storedIds.map(idKey)),
    ...entry.storedIds,
  ]);
  const removed = (key: string): boolean => !!sent.get(key)?.ok && !sent.get(key)?.storedIds;
  const holdsNone = !ban || (entry.action === 'unban' && !failure);
  return {
    entry,
    error: failure && (failure.error ?? 'The game refused it, and gave no reason.'),
    storedIds: holdsNone ? [] : [...stored].filter((key) => !removed(key)),
  };
}

/** Keeps `found` in step with what it sends, for a caller that goes on using it. */
async function send(bans: NativeBans, changes: BanChange[], found: FoundBans | undefined): Promise<Sent> {
  const orders = changes.flatMap((each) => (each.kind === 'apply' ? [each.order] : []));
  const removals = changes.filter(({ kind }) => kind === 'remove').map(({ id }) => id);
  const sent: Sent = new Map();

  const applied = orders.length > 0 ? await bans.applyBans(orders) : [];
  for (const [index, { id, reason, untilText = '' }] of orders.entries()) {
    const outcome = applied[index] ?? { ok: false, storedIds: [] };
    sent.set(idKey(id), outcome);
    const row = { reason, until: undefined, slackMs: 0, untilText, banNumber: readMark(reason)?.number };
    for (const stored of outcome.storedIds) found?.set(idKey(stored), { ...row, id: stored });
  }
  const removed = removals.length > 0 ? await bans.removeBans(removals) : [];
  for (const [index, id] of removals.entries()) {
    const outcome = removed[index] ?? { ok: false };
    sent.set(idKey(id), outcome);
    if (outcome.ok) found?.delete(idKey(id));
  }
  return sent;
}
