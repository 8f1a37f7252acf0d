import type { GameId, NativeBans, Outcome } from '../../adapters/adapter.ts';
import { coveredIds } from '../bans/queries.ts';
import { enforcedOn } from '../bans/reach.ts';
import { entryIdentifier } from '../bans/server-only.ts';
import { readMark } from '../bans/wording.ts';
import { groupBy } from '../core/group-by.ts';
import { distinctIds, gameIdOfKey, idKey } from '../identifiers/key.ts';
import { isGameId } from '../identifiers/parse.ts';
import type { Result, Task } from './entries.ts';
import type { FoundBans, Subject } from './native-list.ts';
import type { Pass } from './pass.ts';
import { type BanChange, planBanChanges } from './plan.ts';
import { wantedBans } from './wanted.ts';

type Sent = Outcome & { storedIds?: GameId[] };

/**
 * Makes the game's list right for every id that these tasks are about. It goes by what is wanted now, not by
 * what each task once asked for, so their order cannot matter. `readList` may decline unless told that it must not.
 */
export async function pushBans(
  pass: Pass,
  bans: NativeBans,
  tasks: readonly Task[],
  readList: (subject: Subject, needed: boolean) => Promise<FoundBans | undefined>,
): Promise<Result[]> {
  const { app, server } = pass;
  const covered = groupBy(
    await coveredIds(
      app.db,
      tasks.flatMap(({ ban }) => ban?.id ?? []),
    ),
    (id) => id.banId,
  );
  const namedBy = ({ entry, ban }: Task): (GameId & { removed: boolean })[] => {
    if (ban) return covered.get(ban.id) ?? [];
    const own = entryIdentifier(entry);
    return own && isGameId(own) ? [{ ...own, removed: false }] : [];
  };
  const removes = ({ entry, ban }: Task): boolean =>
    !ban ||
    !enforcedOn(ban, server) ||
    entry.action === 'unban' ||
    !!covered.get(ban.id)?.some(({ removed }) => removed);
  const numbers = new Set(tasks.map(({ ban }) => ban?.number));
  const keys = new Set(tasks.flatMap((task) => [...namedBy(task).map(idKey), ...task.entry.storedIds]));
  const found = await readList({ keys, banNumbers: numbers }, tasks.some(removes));
  const written = groupBy(rowsOf(found, numbers), (row) => row.banNumber);

  const jobs = tasks.map(({ entry, ban }) => {
    const named = namedBy({ entry, ban });
    // The game may have stored the ban under another id of the player's, or the game owner's.
    const stored = [
      ...entry.storedIds.map(gameIdOfKey),
      ...((ban && written.get(ban.number)) ?? []).map(({ id }) => id),
    ];
    const aliases = stored.filter((id) => !named.some((other) => idKey(other) === idKey(id)));
    const ids = distinctIds([...named, ...aliases]).filter(({ type }) => server.enforces.includes(type));
    const keepsAliases = ban && enforcedOn(ban, server) && !named.some(({ removed }) => removed);
    return { entry, ban, ids, aliases: keepsAliases ? aliases : [] };
  });

  const wanted = await wantedBans(pass, distinctIds(jobs.flatMap(({ ids }) => ids)));
  for (const { ban, aliases } of jobs) {
    for (const alias of aliases) if (ban) wanted.find(({ id }) => idKey(id) === idKey(alias))?.ours.push(ban);
  }
  // A row that another ban of ours wrote is that ban's to remove.
  const changes = planBanChanges(wanted, found).filter(({ kind, id }) => {
    const banNumber = found?.get(idKey(id))?.banNumber;
    return (
      kind === 'apply' || banNumber === undefined || numbers.has(banNumber) || jobs.some(({ ban }) => !ban)
    );
  });
  const sent = await send(bans, changes, found);

  return jobs.map(({ entry, ban, ids }) => {
    const outcomes = ids.flatMap((id) => sent.get(idKey(id)) ?? []);
    const failure = outcomes.find(({ ok }) => !ok);
    const stored = [...outcomes.flatMap(({ storedIds = [] }) => storedIds.map(idKey)), ...entry.storedIds];
    const gone = (key: string): boolean => !!sent.get(key)?.ok && !sent.get(key)?.storedIds;
    const done = !ban || (entry.action === 'unban' && !failure);
    return {
      entry,
      error: failure && (failure.error ?? 'The game refused it, and gave no reason.'),
      storedIds: done ? [] : [...new Set(stored)].filter((key) => !gone(key)),
    };
  });
}

function* rowsOf(
  found: FoundBans | undefined,
  numbers: Set<number | undefined>,
): Generator<{ id: GameId; banNumber: number | undefined }> {
  for (const row of found?.values() ?? [])
    if (row.banNumber !== undefined && numbers.has(row.banNumber)) yield row;
}

/** Keeps `found` in step with what it sends, for a caller that goes on using it. */
async function send(
  bans: NativeBans,
  changes: BanChange[],
  found: FoundBans | undefined,
): Promise<Map<string, Sent>> {
  const orders = changes.flatMap((each) => (each.kind === 'apply' ? [each.order] : []));
  const removals = changes.filter(({ kind }) => kind === 'remove').map(({ id }) => id);
  const sent = new Map<string, Sent>();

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
