import { type Actor, system } from '../../access/actor.ts';
import { type Change, change, view } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { slices } from '../../db/sql.ts';
import type { Db, Group } from '../../db/tables.ts';
import { digestsOf, whyUntrusted } from '../../formats/read/faults.ts';
import { later, MINUTE } from '../../platform/clock.ts';
import { fetchRemote, remoteHost } from '../../platform/download.ts';
import { conflict, Refusal } from '../../platform/errors.ts';
import { bold, lines, plain } from '../../platform/markdown.ts';
import { withBetterReadings } from '../../players/bare-ids.ts';
import { auditGroup, saveGroup } from '../groups/create.ts';
import { markOf } from '../groups/routes.ts';
import { applyPlan, changesNothing, type Plan, planImport } from './apply-list.ts';
import { chooserHasLapsed, pauseList } from './chooser.ts';
import { type RemoteList, readRemoteList, unusable } from './read-list.ts';

const REFRESH_EVERY_MS = 15 * MINUTE;
/** Each fetch holds its list in memory. */
const FETCHES_AT_ONCE = 16;

export type Source = Pick<Group, 'importGroup' | 'importPrivateHostAllowed'> & { importUrl: string };

export interface Imported {
  added: number;
  removed: number;
  /** Lines of the list that could not be read. */
  skipped: number;
}

export interface Fetched extends RemoteList {
  askedAt: Date;
}

export async function download(app: App, group: Group, source: Source): Promise<Fetched> {
  const askedAt = app.clock.now();
  const allowPrivate = app.settings.allowPrivateHosts || source.importPrivateHostAllowed;
  const bytes = await fetchRemote(source.importUrl, { allowPrivate });
  const wanted = { remoteGroup: source.importGroup, ownMark: markOf(group.id), now: askedAt };
  const list = await readRemoteList(bytes, wanted);
  return { ...list, members: await withBetterReadings(app.db, group.orgId, list.members), askedAt };
}

/**
 * Makes the group that `open` gives match the list. Newcomers past the first slice join in further
 * transactions, so that a very long list does not hold up the org's bans.
 */
export async function takeList(
  app: App,
  actor: Actor,
  list: Fetched,
  open: (tx: Change) => Promise<Group>,
): Promise<Imported> {
  const { group, rest, total } = await change(app, actor, 'member', async (tx) => {
    const opened = await open(tx);
    const { doubt, ...plan } = await planFor(tx.db, opened, list);
    const [joining = [], ...others] = slices(plan.joining);
    const counts = await applyAudited(tx, opened, { ...plan, joining });
    await saveGroup(tx, opened, fetchedAt(list, doubt), { listed: false });
    if (doubt && !opened.importError) await announceFailure(tx, opened, doubt);
    if (!doubt && opened.importError)
      await postAlert(tx, { text: `✅ The remote list of ${bold(opened.name)} has recovered.` });
    return { group: opened, rest: others, total: counts };
  });
  for (const joining of rest) {
    const { added } = await change(app, actor, 'member', async (tx) =>
      applyAudited(tx, await requireLatest(tx, group, list), { joining, leaving: [], rerouted: [] }),
    );
    total.added += added;
  }
  return { ...total, skipped: list.faults.length };
}

async function applyAudited(tx: Change, group: Group, plan: Plan): Promise<Omit<Imported, 'skipped'>> {
  const counts = await applyPlan(tx, group, plan);
  if (counts.added + counts.removed > 0) await auditGroup(tx, 'group_imported', group, counts);
  return counts;
}

async function requireLatest({ db }: Change, known: Group, { askedAt }: Fetched): Promise<Group> {
  const group = await unlessOvertaken(db, known, askedAt);
  if (group) return group;
  throw conflict('The import was changed or refreshed meanwhile. /group show has its state.');
}

/** With a `doubt`, the list is partly unreadable, and nobody leaves. */
async function planFor(db: Db, group: Group, list: RemoteList): Promise<Plan & { doubt: string | null }> {
  const plan = await planImport(db, group.id, list.members);
  const doubt = whyUntrusted(list.faults, group.importKnownFaults, plan.leaving.length);
  if (doubt) return { ...plan, leaving: [], doubt };
  if (list.blank && plan.leaving.length > 0) throw unusable('The remote list is suddenly empty.');
  return { ...plan, doubt };
}

function fetchedAt({ askedAt, faults }: Fetched, doubt: string | null): Partial<Group> {
  return {
    importFetchedAt: askedAt,
    importNextAt: later(askedAt, REFRESH_EVERY_MS),
    importError: doubt,
    ...(!doubt && { importKnownFaults: digestsOf(faults) }),
  };
}

/** Fetches the list that a group follows. When it cannot be used, the members stay and the log channel is told once. */
export async function refreshGroup(app: App, actor: Actor, known: Group, source: Source): Promise<Imported> {
  const askedAt = app.clock.now();
  try {
    const list = await download(app, known, source);
    // Most fetches change nothing, and those need not hold up the org's bans.
    const plan = await planFor(app.db, known, list);
    if (!plan.doubt && changesNothing(plan) && (await noteUnchanged(app.db, known, list))) {
      return { added: 0, removed: 0, skipped: list.faults.length };
    }
    return await takeList(app, actor, list, (tx) => requireLatest(tx, known, list));
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === 'conflict' || error.code === 'not_found') throw error;
    await noteFailure(app, known, askedAt, error.message);
    throw new Refusal(
      error.code,
      `${error.message} "${known.name}" keeps its last good members.`,
      error.field,
    );
  }
}

/** The group, unless it now follows something else or has taken a newer copy of the list. */
async function unlessOvertaken(db: Db, known: Group, askedAt: Date): Promise<Group | undefined> {
  const group = await db.selectFrom('groups').selectAll().where('id', '=', known.id).executeTakeFirst();
  const same = group?.importUrl === known.importUrl && group.importGroup === known.importGroup;
  return same && (group.importFetchedAt ?? askedAt) <= askedAt ? group : undefined;
}

/** False when there is a recovery to announce, or the import has changed. */
async function noteUnchanged(db: Db, known: Group, list: Fetched): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('groups')
    .set(fetchedAt(list, null))
    .where('id', '=', known.id)
    .where('importFetchedAt', '=', known.importFetchedAt)
    .where('importError', 'is', null)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}

function noteFailure(app: App, known: Group, askedAt: Date, cause: string): Promise<void> {
  return change(app, system(known.orgId), 'manager', async (tx) => {
    const group = await unlessOvertaken(tx.db, known, askedAt);
    if (!group) return;
    const values = { importError: cause, importNextAt: later(askedAt, REFRESH_EVERY_MS) };
    await saveGroup(tx, group, values, { listed: false });
    if (!group.importError) await announceFailure(tx, group, cause);
  });
}

async function announceFailure(tx: Change, group: Group, cause: string): Promise<void> {
  const host = group.importUrl && remoteHost(group.importUrl);
  await auditGroup(tx, 'group_import_failed', group, { host, cause });
  await postAlert(tx, {
    text: lines(
      `⚠️ ${bold(group.name)} could not use its remote list, and keeps its last good members.`,
      plain(cause),
      'It is tried again every 15 minutes. `/group import` tries now, changes the address, or stops following.',
    ),
  });
}

async function refreshOrPause(app: App, group: Group, source: Source): Promise<void> {
  const actor = system(group.orgId);
  const seen = await view(app, actor, 'manager');
  if (await chooserHasLapsed(seen, group)) await pauseList(app, group, later(seen.now, REFRESH_EVERY_MS));
  else await refreshGroup(app, actor, group, source);
}

export async function refreshDueImports(app: App): Promise<void> {
  const now = app.clock.now();
  const due = await app.db
    .selectFrom('groups')
    .selectAll()
    .where('importUrl', 'is not', null)
    .where((eb) => eb.or([eb('importNextAt', 'is', null), eb('importNextAt', '<=', now)]))
    .where('orgId', 'in', app.db.selectFrom('orgs').select('id').where('active', '=', true))
    .execute();
  const work = async (): Promise<void> => {
    for (let group = due.pop(); group?.importUrl; group = due.pop()) {
      const { name, importUrl } = group;
      await refreshOrPause(app, group, { ...group, importUrl }).catch((err: unknown) => {
        if (!(err instanceof Refusal)) app.log.error({ err, group: name }, 'A remote import failed');
      });
    }
  };
  await Promise.all(Array.from({ length: FETCHES_AT_ONCE }, work));
}
