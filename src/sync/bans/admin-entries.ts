import { sql } from 'kysely';
import type {
  AdminEntries,
  AdminEntry,
  ApplyBans,
  BanOutcome,
  BanTarget,
  GameId,
} from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { json } from '../../db/sql.ts';
import type { Row } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { bold } from '../../platform/markdown.ts';
import { forgetAdminEntries } from '../../servers/admin-entries.ts';
import type { Round } from '../round.ts';
import { forgetEntries, readLedger } from '../slots/ledger.ts';
import { ourEntries } from '../slots/plan.ts';
import type { FoundBans } from './list-reader.ts';
import { wantedBans } from './wanted.ts';

// In some games a ban deletes the id's admin entry. We store every entry before we send a ban, and put a displaced
// one back when our last ban on its id has ended. Where the entries cannot be listed, each ban says what it erased.

type Stored = Row<'adminEntries'>;

function storedEntries({ app, server }: Round): Promise<Stored[]> {
  return app.db.selectFrom('adminEntries').selectAll().where('serverId', '=', server.id).execute();
}

async function store({ app, server }: Round, entries: Omit<Stored, 'serverId'>[]): Promise<void> {
  if (entries.length === 0) return;
  await sql`
    insert into admin_entries (server_id, type, value, level, state)
    select ${server.id}::uuid, * from json_to_recordset(${json(entries)}::text::json)
      as entry (type text, value text, level integer, state text)
    on conflict (server_id, type, value) do update set level = excluded.level, state = excluded.state
  `.execute(app.db);
}

/**
 * Stores the entries that the game lists, and gives them. One that is listed again while displaced is an admin's
 * own decision, and replaces ours. One that has gone with no ban of ours to blame was removed on purpose.
 */
async function readEntries(round: Round, admins: AdminEntries): Promise<Stored[]> {
  const { app, server } = round;
  if (!admins.list) return [];
  const [all, stored] = await Promise.all([admins.list(), storedEntries(round)]);
  const slots = ourEntries(all.length > 0 ? await readLedger(app.db, server, 'reserved') : [], all);
  const listed = all
    .filter(({ id }) => !slots.has(idKey(id)))
    .map(({ id, level }): Stored => ({ ...id, serverId: server.id, level, state: 'listed' }));
  const unlisted = new Map(stored.map((entry) => [idKey(entry), entry]));
  const changed = listed.filter((entry) => {
    const before = unlisted.get(idKey(entry));
    unlisted.delete(idKey(entry));
    return before?.state !== 'listed' || before.level !== entry.level;
  });
  await store(round, changed);
  const removed = [...unlisted.values()].filter(({ state }) => state === 'listed');
  await forgetAdminEntries(app.db, server, removed, 'listed');
  return listed;
}

/** Runs `sendBans` with the admin entries safely stored around it. */
export async function keepingAdminEntries(
  round: Round,
  admins: AdminEntries | undefined,
  targets: BanTarget[],
  sendBans: ApplyBans,
): Promise<BanOutcome[]> {
  const listed = admins ? await readEntries(round, admins) : [];
  const marked = (ids: BanTarget[], otherwise: Stored['state']): Stored[] => {
    const keys = new Set(ids.map(idKey));
    return listed.map((entry) => ({ ...entry, state: keys.has(idKey(entry)) ? 'displaced' : otherwise }));
  };
  // The game may ban other ids than those given, and we may crash before it tells us which.
  await store(round, marked(targets, 'at_risk'));
  const outcomes = await sendBans(async (entries) =>
    store(round, await withoutOurSlots(round, entries, 'at_risk')),
  );
  const banned = outcomes.flatMap(({ storedIds, strayIds = [] }) => [...storedIds, ...strayIds]);
  const erased = outcomes.flatMap((outcome) => outcome.erased ?? []);
  const after = [...marked(banned, 'listed'), ...(await withoutOurSlots(round, erased, 'displaced'))];
  await store(round, after);
  await forgetEntries(
    round.app.db,
    round.server,
    'reserved',
    erased.map(({ id }) => id),
  );
  for (const entry of after.filter(({ state }) => state === 'displaced')) {
    await report(
      round,
      'admin_entry_displaced',
      { ...entry, title: admins?.titleOf?.(entry.level) },
      (what) => `🛡️ Our ban deleted ${what}. Gatehouse will put it back when the ban ends.`,
    );
  }
  return outcomes;
}

/** A reserved slot of ours is not put back: it leaves the ledger, and is given again once the groups want it. */
async function withoutOurSlots(
  { app, server }: Round,
  entries: AdminEntry[],
  state: Stored['state'],
): Promise<Stored[]> {
  if (entries.length === 0) return [];
  const ours = new Set((await readLedger(app.db, server, 'reserved')).map(({ id }) => idKey(id)));
  return entries
    .filter(({ id, level }) => level !== 0 || !ours.has(idKey(id)))
    .map(({ id, level }) => ({ ...id, serverId: server.id, level, state }));
}

/** Call after each reading of the ban list. It shows which entries were hit by a batch whose answer we never got. */
export async function noteAdminEntriesHit(round: Round, found: FoundBans): Promise<void> {
  const stored = await storedEntries(round);
  const hit = stored.filter((entry) => entry.state === 'at_risk' && holdsOurBan(found, entry));
  await store(
    round,
    hit.map((entry) => ({ ...entry, state: 'displaced' })),
  );
}

/** The drift check's part. `found` is the whole ban list. False if some entry could not be put back yet. */
export async function checkAdminEntries(
  round: Round,
  admins: AdminEntries,
  found: FoundBans,
): Promise<boolean> {
  await readEntries(round, admins);
  // These have gone, and the whole ban list showed no ban of ours on them.
  const vanished = (await storedEntries(round)).filter(({ state }) => state === 'at_risk');
  await forgetAdminEntries(round.app.db, round.server, vanished, 'at_risk');
  return restoreAdminEntries(round, admins, found);
}

const holdsOurBan = (found: FoundBans, id: GameId): boolean => found.get(idKey(id))?.banNumber !== undefined;

/** Puts back each displaced entry, or each of `only`, that no ban of ours covers. False if the game refused one. */
export async function restoreAdminEntries(
  round: Round,
  admins: AdminEntries,
  found: FoundBans,
  only?: ReadonlySet<string>,
): Promise<boolean> {
  const { app, server } = round;
  const due = async (): Promise<Stored[]> => {
    const unbanned = (await storedEntries(round)).filter(
      (entry) =>
        entry.state === 'displaced' && (only?.has(idKey(entry)) ?? true) && !holdsOurBan(found, entry),
    );
    const wanted = unbanned.length > 0 ? await wantedBans(round, unbanned) : [];
    // Putting back a server-only ban would delete the entry again, so that goes first.
    return unbanned.filter((_entry, index) => {
      const { ours, serverOnly } = wanted[index] ?? {};
      // Where one table holds both bans and admins, there is no room for the entry beside any ban.
      if (!admins.list && serverOnly?.action === 'ban') return false;
      return ours?.length === 0 && (only || !serverOnly || serverOnly.syncStatus === 'synced');
    });
  };
  if ((await due()).length === 0) return true;
  await readEntries(round, admins);

  let all = true;
  for (const entry of await due()) {
    const id = { type: entry.type, value: entry.value };
    const { ok, superseded } = await admins.restore({ id, level: entry.level });
    all &&= ok;
    if (superseded) await forgetAdminEntries(app.db, server, [id], 'displaced');
    if (!ok || superseded) continue;
    await forgetEntries(app.db, server, 'reserved', [id]);
    await store(round, [{ ...entry, state: 'listed' }]);
    await report(
      round,
      'admin_entry_restored',
      { ...entry, title: admins.titleOf?.(entry.level) },
      (what) => `🛡️ Gatehouse put back ${what}, which our ban had deleted.`,
    );
  }
  return all;
}

function report(
  { app, server }: Round,
  action: string,
  entry: Stored & { title: string | undefined },
  text: (what: string) => string,
): Promise<void> {
  return change(app, system(server.orgId), 'moderator', async (tx) => {
    await tx.audit({
      action,
      resourceType: 'server',
      resourceId: server.id,
      subjects: [entry.value],
      details: { name: server.name, level: entry.level },
    });
    const level = entry.title ? '' : ` (level ${entry.level})`;
    const what = `the ${entry.title ?? 'admin'} entry of ${showIdentifier(entry)}${level} on ${bold(server.name)}`;
    await postLog(tx, { text: text(what) });
  });
}
