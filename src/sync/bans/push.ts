import type { BanTarget, GameBanList, GiveWay } from '../../../adapters/adapter.ts';
import { shortAppealAddress } from '../../bans/public/community.ts';
import type { Server } from '../../db/tables.ts';
import { canEnforce } from '../../identifiers/enforced.ts';
import { distinctIds, idKey, targetOfKey } from '../../identifiers/key.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Round } from '../round.ts';
import { restoreAdminEntries } from './admin-entries.ts';
import type { Result, Task } from './entries.ts';
import type { FoundBans } from './list-reader.ts';
import { type BanChange, hasExactEnd, planBanChanges, planUnsureBanChanges, type WantedBan } from './plan.ts';
import { prepareChanges, type Sent } from './send.ts';
import { noteCaughtStaff, WITHHELD } from './staff-addresses.ts';
import { type ListNeed, listNeedOf, type Subject } from './subjects.ts';
import { enforcedNumbers, wantedBans } from './wanted.ts';

/** What sending a batch needs from the connection's `BanSync`. */
export interface PushParts {
  bans: GameBanList;
  readList(need: ListNeed): Promise<FoundBans | undefined>;
  /** The list is long, and nobody has changed it since it was read: rows of ours may be removed before reading it. */
  removeFirst: boolean;
  giveWay: GiveWay;
  /** An admin entry was deleted by mistake, or could not be put back. */
  onAdminEntryOwed(): void;
  /** The game has a ban that the last reading of its list did not show. */
  onUnexpectedBan(): void;
}

interface Job extends Task {
  /** Every id whose row the task may change. */
  ids: BanTarget[];
  /** Those that its ban is to keep out now. */
  covered: BanTarget[];
  /** Those that the game added to the ban by itself, and that should follow it. */
  aliases: BanTarget[];
}

/** Sends a batch as it was planned. A task that was postponed gets no result. */
export type SendPlanned = () => Promise<Result[]>;

/**
 * Plans how to make the game's list right for every id that these tasks are about. It goes by what is wanted now,
 * not by what each task once asked for, so their order cannot matter.
 */
export async function planPush(round: Round, tasks: Subject[], parts: PushParts): Promise<SendPlanned> {
  const { bans, readList } = parts;
  if (parts.removeFirst) await removeEndedRows(round, bans, tasks);
  let found = await readList(listNeedOf(tasks));
  const written = idsWritten(found, tasks);
  const jobs = tasks.map((task) => toJob(task, written.get(task.ban?.number ?? 0) ?? [], round.server));

  let wanted = await wantedFor(round, jobs);
  if (wanted.some((each) => needsTimeZone(each, found))) {
    await bans.learnZone?.();
    found = await readList('fresh');
    wanted = await wantedFor(round, jobs);
  }
  const planned = await changesFor(round, bans, wanted, found, jobs);
  const changes = found ? planned : expectingNone(planned, wanted, jobs);
  const send = await prepareChanges(round, bans, changes, found, parts.giveWay);
  return async () => followUp(round, { jobs, wanted, found, sent: await send() }, parts);
}

/** Mends what the batch did besides its orders, and gives its results. */
async function followUp(
  round: Round,
  {
    jobs,
    wanted,
    found,
    sent,
  }: { jobs: Job[]; wanted: WantedBan[]; found: FoundBans | undefined; sent: Sent },
  parts: PushParts,
): Promise<Result[]> {
  const { bans } = parts;
  if ([...sent.values()].some(({ unexpected }) => unexpected)) parts.onUnexpectedBan();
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
    .flatMap((job) => resultOf(job, sent, whyNotEnforced(job, wanted, bans)) ?? []);
}

async function addressesThatCaughtStaff(round: Round, wanted: WantedBan[], sent: Sent): Promise<Set<string>> {
  const addresses = new Set<string>();
  for (const each of wanted) {
    const caught = sent.get(idKey(each.id))?.caught;
    if (caught?.length && (await noteCaughtStaff(round, each, caught))) addresses.add(each.id.value);
  }
  return addresses;
}

/** Why the job's ban does not hold, even if the game accepted every order. */
function whyNotEnforced(job: Job, wanted: WantedBan[], bans: GameBanList): string | undefined {
  if (isWithheld(job, wanted)) return WITHHELD;
  return job.covered.map((id) => bans.whyIneffective?.(id)).find(Boolean);
}

function isWithheld({ ban, ids: [first] }: Job, wanted: WantedBan[]): boolean {
  return (
    first?.type === 'ip' &&
    wanted.some(({ id, withheld }) => id.value === first.value && withheld?.includes(ban?.id))
  );
}

/** Removes the rows that we wrote for bans just lifted, so that one reading of the list both plans and confirms. */
async function removeEndedRows(round: Round, bans: GameBanList, tasks: Subject[]): Promise<void> {
  const written = tasks
    .filter(({ entry }) => entry.urgent && entry.action === 'unban')
    .flatMap(({ entry, named }) => named.filter((id) => entry.storedIds.includes(idKey(id))));
  if (written.length === 0) return;
  const wanted = await wantedBans(round, distinctIds(written));
  const ids = wanted.filter(({ ours, serverOnly }) => ours.length === 0 && !serverOnly).map(({ id }) => id);
  if (ids.length > 0) await bans.sendRemovals?.(ids);
}

/** The ids of the rows that carry each task's mark, by the ban's number. */
function idsWritten(found: FoundBans | undefined, tasks: readonly Task[]): Map<number, BanTarget[]> {
  const written = new Map<number, BanTarget[]>(tasks.flatMap(({ ban }) => (ban ? [[ban.number, []]] : [])));
  for (const { banNumber, id } of found?.values() ?? []) written.get(banNumber ?? 0)?.push(id);
  return written;
}

function toJob({ entry, ban, named, onlyAdds }: Subject, written: BanTarget[], server: Server): Job {
  const keys = new Set(named.map(idKey));
  const aliases = [...entry.storedIds.map(targetOfKey), ...written].filter((id) => !keys.has(idKey(id)));
  const ids = distinctIds([...named, ...aliases]).filter((id) => canEnforce(server, id));
  const covered = ban && entry.action === 'ban' ? named.filter(({ removed }) => !removed) : [];
  return { entry, ban, ids, covered, aliases: onlyAdds ? aliases : [] };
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
  const aliased = jobs.flatMap(({ ban, aliases }) => (ban ? aliases.map((alias) => ({ alias, ban })) : []));
  const byAlias = groupBy(aliased, ({ alias }) => idKey(alias));
  return wanted.map((each) => {
    const bans = byAlias.get(idKey(each.id))?.map(({ ban }) => ban);
    return bans ? { ...each, ours: [...each.ours, ...bans] } : each;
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
  const numbers = new Set(jobs.map(({ ban }) => ban?.number));
  const otherWriter = ({ kind, id }: BanChange): number | undefined => {
    const writer = kind === 'remove' ? found?.get(idKey(id))?.banNumber : undefined;
    return numbers.has(undefined) || numbers.has(writer) ? undefined : writer;
  };
  const inForce = await enforcedNumbers(
    round,
    changes.flatMap((each) => otherWriter(each) ?? []),
  );
  return changes.filter((each) => !inForce.has(otherWriter(each) ?? 0));
}

/** With no list at hand, a row that we have no record of may be a ban just made in the game, which must not be lost. */
function expectingNone(changes: BanChange[], wanted: WantedBan[], jobs: Job[]): BanChange[] {
  const recorded = new Set([
    ...jobs.flatMap(({ entry }) => entry.storedIds),
    ...wanted.flatMap(({ id, serverOnly }) => (serverOnly ? idKey(id) : [])),
  ]);
  return changes.map((each) =>
    each.kind === 'apply' && !recorded.has(idKey(each.id))
      ? { ...each, order: { ...each.order, expectsNone: true } }
      : each,
  );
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
  const wanted = await wantedFor(round, sideEffects);
  const changes = planBanChanges(wanted, rows, shortAppealAddress(round.app, round.server));
  const bansOnly = changes.filter(({ kind }) => kind === 'apply');
  const send = await prepareChanges(round, bans, bansOnly, found);
  await send();
}

function resultOf({ entry, ban, ids }: Job, sent: Sent, unenforced: string | undefined): Result | undefined {
  const outcomes = ids.flatMap((id) => sent.get(idKey(id)) ?? []);
  if (outcomes.some(({ postponed }) => postponed)) return undefined;
  const failure = outcomes.find(({ ok }) => !ok) ?? (unenforced ? { error: unenforced } : undefined);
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
