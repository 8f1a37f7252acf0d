import type { BanTarget, GameBanList, GiveWay } from '../../../adapters/adapter.ts';
import { shortAppealAddress } from '../../bans/public/community.ts';
import { coveredIds, identifierOf } from '../../bans/queries.ts';
import { enforcedOn } from '../../bans/reach.ts';
import { entryIdentifier } from '../../bans/server-only.ts';
import type { Server } from '../../db/tables.ts';
import { canEnforce, isListable } from '../../identifiers/enforced.ts';
import { distinctIds, idKey, targetOfKey } from '../../identifiers/key.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Round } from '../round.ts';
import { restoreAdminEntries } from './admin-entries.ts';
import type { Result, Task } from './entries.ts';
import type { BatchScope, FoundBans } from './list-reader.ts';
import { type BanChange, hasExactEnd, planBanChanges, planUnsureBanChanges, type WantedBan } from './plan.ts';
import { type Sent, sendChanges } from './send.ts';
import { noteCaughtStaff, WITHHELD } from './staff-addresses.ts';
import { enforcedNumbers, wantedBans } from './wanted.ts';

type Named = BanTarget & { removed: boolean };

/** Whether a batch can do without the game's list, needs it, or needs it read again. */
export type ListNeed = 'optional' | 'required' | 'fresh';

/** What sending a batch needs from the connection's `BanSync`. */
export interface PushParts {
  bans: GameBanList;
  readList(scope: BatchScope, need: ListNeed): Promise<FoundBans | undefined>;
  /** The list is long, and nobody has changed it since it was read: rows of ours may be removed before reading it. */
  removeFirst: boolean;
  giveWay: GiveWay;
  /** An admin entry was deleted by mistake, or could not be put back. */
  onAdminEntryOwed(): void;
}

interface Job extends Task {
  /** Every id whose row the task may change. */
  ids: BanTarget[];
  /** Those that the game added to the ban by itself, and that should follow it. */
  aliases: BanTarget[];
}

/**
 * Makes the game's list right for every id that these tasks are about. It goes by what is wanted now, not by
 * what each task once asked for, so their order cannot matter. A task that was postponed gets no result.
 */
export async function pushBans(round: Round, tasks: readonly Task[], parts: PushParts): Promise<Result[]> {
  const { bans, readList } = parts;
  const { app, server } = round;
  const covered = groupBy(
    await coveredIds(
      app.db,
      tasks.flatMap(({ ban }) => ban?.id ?? []),
    ),
    (id) => id.banId,
  );
  const namedBy = ({ entry, ban }: Task): Named[] => {
    const own = ban?.identifierType === 'ip' ? identifierOf(ban) : entryIdentifier(entry);
    return own && isListable(server, own) ? [{ ...own, removed: false }] : (covered.get(ban?.id ?? '') ?? []);
  };
  const scope = {
    keys: new Set(tasks.flatMap((task) => [...namedBy(task).map(idKey), ...task.entry.storedIds])),
    banNumbers: new Set(tasks.map(({ ban }) => ban?.number)),
  };
  if (parts.removeFirst) await removeEndedRows(round, bans, tasks, namedBy);
  // A ban on an address may have to be taken out of the list again, to spare staff.
  const removesNothing = (task: Task): boolean =>
    onlyAdds(task, namedBy(task), server) && task.ban?.identifierType !== 'ip';
  let found = await readList(scope, tasks.every(removesNothing) ? 'optional' : 'required');
  const written = idsWritten(found, tasks);
  const jobs = tasks.map((task) =>
    toJob(task, namedBy(task), written.get(task.ban?.number ?? 0) ?? [], server),
  );

  let wanted = await wantedFor(round, jobs);
  if (wanted.some((each) => needsTimeZone(each, found))) {
    await bans.learnZone?.();
    found = await readList(scope, 'fresh');
    wanted = await wantedFor(round, jobs);
  }
  const sent = await sendChanges(
    round,
    bans,
    await changesFor(round, bans, wanted, found, jobs),
    found,
    parts.giveWay,
  );
  await undoSideEffects(round, bans, jobs, sent, found);
  // The jobs that caught staff get no result, so that they are planned again, and taken back.
  const caughtStaff = await addressesThatCaughtStaff(round, wanted, sent);

  const freed = new Set(
    wanted
      .filter(({ id, ours }) => ours.length === 0 && sent.get(idKey(id))?.ok !== false)
      .map(({ id }) => idKey(id)),
  );
  const admins = freed.size > 0 && bans.adminEntries;
  const restored = !admins || !found || (await restoreAdminEntries(round, admins, found, freed));
  if (!restored || [...sent.values()].some(({ strayIds }) => strayIds)) parts.onAdminEntryOwed();
  return jobs
    .filter(({ ids }) => !ids.some(({ value }) => caughtStaff.has(value)))
    .flatMap((job) => resultOf(job, sent, isWithheld(job, wanted)) ?? []);
}

async function addressesThatCaughtStaff(round: Round, wanted: WantedBan[], sent: Sent): Promise<Set<string>> {
  const addresses = new Set<string>();
  for (const each of wanted) {
    const caught = sent.get(idKey(each.id))?.caught;
    if (caught?.length && (await noteCaughtStaff(round, each, caught))) addresses.add(each.id.value);
  }
  return addresses;
}

function isWithheld({ ban, ids: [first] }: Job, wanted: WantedBan[]): boolean {
  return (
    first?.type === 'ip' &&
    wanted.some(({ id, withheld }) => id.value === first.value && withheld?.includes(ban?.id))
  );
}

/** Removes the rows that we wrote for bans just lifted, so that one reading of the list both plans and confirms. */
async function removeEndedRows(
  round: Round,
  bans: GameBanList,
  tasks: readonly Task[],
  namedBy: (task: Task) => Named[],
): Promise<void> {
  const written = tasks
    .filter(({ entry }) => entry.urgent && entry.action === 'unban')
    .flatMap((task) => namedBy(task).filter((id) => task.entry.storedIds.includes(idKey(id))));
  if (written.length === 0) return;
  const wanted = await wantedBans(round, distinctIds(written));
  const ids = wanted.filter(({ ours, serverOnly }) => ours.length === 0 && !serverOnly).map(({ id }) => id);
  if (ids.length > 0) await bans.sendRemovals?.(ids);
}

function onlyAdds({ entry, ban }: Task, named: Named[], server: Server): boolean {
  return !!ban && entry.action === 'ban' && enforcedOn(ban, server) && !named.some(({ removed }) => removed);
}

/** The ids of the rows that carry each task's mark, by the ban's number. */
function idsWritten(found: FoundBans | undefined, tasks: readonly Task[]): Map<number, BanTarget[]> {
  const written = new Map<number, BanTarget[]>(tasks.flatMap(({ ban }) => (ban ? [[ban.number, []]] : [])));
  for (const { banNumber, id } of found?.values() ?? []) written.get(banNumber ?? 0)?.push(id);
  return written;
}

function toJob(task: Task, named: Named[], written: BanTarget[], server: Server): Job {
  const keys = new Set(named.map(idKey));
  const aliases = [...task.entry.storedIds.map(targetOfKey), ...written].filter((id) => !keys.has(idKey(id)));
  const ids = distinctIds([...named, ...aliases]).filter((id) => canEnforce(server, id));
  return { ...task, ids, aliases: onlyAdds(task, named, server) ? aliases : [] };
}

/** Supposes that the game still holds each row that we stored for a ban that has ended, though its list shows none. */
function withUnlistedRows(found: FoundBans | undefined, jobs: Job[]): FoundBans | undefined {
  if (!found) return undefined;
  const rows = new Map(found);
  for (const { entry, ban, ids } of jobs.filter((job) => job.entry.action === 'unban')) {
    for (const id of ids.filter((each) => !rows.has(idKey(each)))) {
      if (ban && !entry.storedIds.includes(idKey(id))) continue;
      rows.set(idKey(id), {
        id,
        reason: '',
        until: undefined,
        slackMs: 0,
        untilText: '',
        banNumber: ban?.number,
      });
    }
  }
  return rows;
}

async function wantedFor(round: Round, jobs: Job[]): Promise<WantedBan[]> {
  const wanted = await wantedBans(round, distinctIds(jobs.flatMap(({ ids }) => ids)));
  return wanted.map((each) => {
    const byAlias = jobs.filter(({ aliases }) => aliases.some((alias) => idKey(alias) === idKey(each.id)));
    return { ...each, ours: [...each.ours, ...byAlias.flatMap(({ ban }) => ban ?? [])] };
  });
}

/** The game lists dates with no zone, so we need its offset to tell whether our ban or the server-only one ends later. */
function needsTimeZone({ id, ours, serverOnly }: WantedBan, found: FoundBans | undefined): boolean {
  const row = found?.get(idKey(id));
  return !!serverOnly && !!row?.until && !hasExactEnd(row) && ours.some(({ expiresAt }) => expiresAt);
}

/**
 * A row that another ban wrote stays while that ban is in force here, since the game may have added the id by itself.
 * If that ban has ended too, the row goes now: this unban is not synced while the id is still banned.
 */
async function changesFor(
  round: Round,
  { listsPartly }: GameBanList,
  wanted: WantedBan[],
  listed: FoundBans | undefined,
  jobs: Job[],
): Promise<BanChange[]> {
  const found = listsPartly ? withUnlistedRows(listed, jobs) : listed;
  const plan = listsPartly ? planUnsureBanChanges : planBanChanges;
  const changes = plan(wanted, found, shortAppealAddress(round.app, round.server));
  const otherWriter = ({ kind, id }: BanChange): number | undefined => {
    const writer = kind === 'remove' ? found?.get(idKey(id))?.banNumber : undefined;
    return jobs.some(({ ban }) => !ban || ban.number === writer) ? undefined : writer;
  };
  const inForce = await enforcedNumbers(
    round,
    changes.flatMap((each) => otherWriter(each) ?? []),
  );
  return changes.filter((each) => !inForce.has(otherWriter(each) ?? 0));
}

/** The game may have written a ban over another id's longer one, such as the owner's of a borrowed copy. */
async function undoSideEffects(
  round: Round,
  bans: GameBanList,
  jobs: Job[],
  sent: Sent,
  found: FoundBans | undefined,
): Promise<void> {
  const sideEffects = jobs.map((job) => {
    const stored = job.ids.flatMap((id) => sent.get(idKey(id))?.storedIds ?? []);
    const ids = stored.filter((id) => !job.ids.some((known) => idKey(known) === idKey(id)));
    return { ...job, ids, aliases: ids };
  });
  if (sideEffects.every(({ ids }) => ids.length === 0)) return;
  // With no list at hand, an empty one has the longest ban on each of them sent again.
  const rows = found ?? new Map();
  await sendChanges(
    round,
    bans,
    planBanChanges(
      await wantedFor(round, sideEffects),
      rows,
      shortAppealAddress(round.app, round.server),
    ).filter(({ kind }) => kind === 'apply'),
    found,
  );
}

function resultOf({ entry, ban, ids }: Job, sent: Sent, withheld: boolean): Result | undefined {
  const outcomes = ids.flatMap((id) => sent.get(idKey(id)) ?? []);
  if (outcomes.some(({ postponed }) => postponed)) return undefined;
  const failure = outcomes.find(({ ok }) => !ok) ?? (withheld ? { error: WITHHELD } : undefined);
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
