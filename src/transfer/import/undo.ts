import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import { requireNotOwn } from '../../access/own-bans.ts';
import { reviseManyBans } from '../../bans/bulk/revise.ts';
import { liftManyBans } from '../../bans/end.ts';
import { lastBanNumber } from '../../bans/queries.ts';
import type { App } from '../../db/app.ts';
import { json, oneOf, SLICE, slices } from '../../db/sql.ts';
import { conflict, requireConfirmation } from '../../platform/errors.ts';
import { bold } from '../../platform/markdown.ts';
import { listOf } from '../../platform/text.ts';
import { touchEveryone } from '../../players/touch.ts';
import { groupsOf } from '../../whitelist/groups/queries.ts';
import { reseatLimited } from '../../whitelist/groups/seats.ts';
import { decidedSince } from './decided-since.ts';
import { findImport, type ImportRecord } from './records.ts';
import { type Trail, UNDONE } from './summary.ts';
import { tally, whatItAdds } from './wording.ts';

export interface UndoneImport extends ImportRecord {
  /** `shortened` counts the bans that got their earlier end back. */
  removed: { bans: number; shortened: number; members: number; groups: number };
  /** Groups that the import made, but that have been put to other use since. */
  keptGroups: string[];
  /** The numbers of its active bans that staff have decided about since. */
  keptBans: number[];
}

export function whatItRemoved({ bans, shortened, members, groups }: UndoneImport['removed']): string {
  return tally({ ban: bans, 'lengthened ban': shortened, group: groups, member: members });
}

/** Empty when there are none. */
export function whichBansStay(numbers: readonly number[]): string {
  if (numbers.length === 0) return '';
  return `Staff have changed or upheld ${listOf(
    numbers.map((number) => `ban #${number}`),
    10,
  )} since, which ${numbers.length === 1 ? 'stays' : 'stay'}.`;
}

/** Takes back what an import made, but for what staff have decided about since. */
export function undoImport(
  app: App,
  actor: Actor,
  input: { importId: string; confirmed?: boolean },
): Promise<UndoneImport> {
  return change(app, actor, 'manager', async (tx) => {
    const record = await findImport(tx, input.importId);
    const { id, fileName, status, summary } = record;
    if (status === 'undone') throw conflict('That import was undone already.');
    const { trail } = await tx.db
      .selectFrom('imports')
      .select(sql<Trail | null>`summary->'trail'`.as('trail'))
      .where('id', '=', id)
      .executeTakeFirstOrThrow();
    if (!trail) throw conflict('That import has changed nothing, so there is nothing to undo.');
    const decided = await decidedSince(tx, id);
    const keptBans = await activeAmong(tx, decided.banIds, id, trail);
    const parts = [
      `This takes back what ${fileName} brought in: ${whatItAdds(summary)}.`,
      whichBansStay(keptBans),
      'Everything else stays.',
    ];
    requireConfirmation(input.confirmed, parts.filter(Boolean).join(' '));

    const bans = await liftBans(tx, id, trail, decided.banIds);
    const shortened = await restoreEnds(tx, trail, new Set(decided.banIds));
    const members = await removeMembers(tx, id);
    const { groups, keptGroups } = await removeGroups(tx, record, trail, decided.groupAndTagIds);
    await removeAccounts(tx, trail);
    await touchEveryone(tx);
    await tx.db
      .updateTable('imports')
      .set({ status: 'undone', summary: json(summary) })
      .where('id', '=', id)
      .execute();

    const removed = { bans, shortened, members, groups };
    await tx.audit({
      action: 'import_undone',
      resourceType: 'import',
      resourceId: id,
      details: { file: fileName, ...removed },
    });
    await postLog(tx, {
      text: `↩️ ${actorName(actor)} undid the import of ${bold(fileName)}, taking back ${whatItRemoved(removed)}.`,
    });
    return { ...record, status: 'undone', removed, keptGroups, keptBans };
  });
}

/** The numbers of those of `banIds` that are active, and that the import made or lengthened. */
async function activeAmong(
  { db }: Change,
  banIds: string[],
  importId: string,
  trail: Trail,
): Promise<number[]> {
  const lengthened = new Set(trail.lengthened.map(({ id }) => id));
  const bans = await db
    .selectFrom('orgBans')
    .select(['id', 'number', 'importId'])
    .where(oneOf('id', banIds))
    .where('status', '=', 'active')
    .orderBy('number')
    .execute();
  return bans
    .filter((ban) => ban.importId === importId || lengthened.has(ban.id))
    .map(({ number }) => number);
}

/** Ban rows are never deleted. Marked as replaced, these count against nobody, and a later import ignores them. */
async function liftBans(
  tx: Change,
  importId: string,
  { revision }: Trail,
  keptIds: string[],
): Promise<number> {
  const { db, org, actor, now } = tx;
  const last = await lastBanNumber(db, org.id);
  const active: { id: string; number: number }[] = [];
  for (let after = 0; after < last; after += SLICE) {
    const own = sql<boolean>`org_id = ${org.id} and number > ${after} and number <= ${after + SLICE} and import_id = ${importId}`;
    const { rows } = await sql<{ id: string; number: number; status: string }>`
      update org_bans set replaced = true, lift_reason = ${UNDONE}, lifted_at = ${now}, lifted_by_id = ${actor.id},
        status = case when status = 'active' then status else 'lifted' end
      where ${own} and (status <> 'lifted' or revision = ${revision})
        and id not in (select unnest(${keptIds}::uuid[]))
      returning id, number, status
    `.execute(db);
    active.push(...rows.filter(({ status }) => status === 'active'));
  }
  await liftManyBans(tx, active, UNDONE);
  return active.length;
}

/** Only where nobody has changed the ban since. */
async function restoreEnds(tx: Change, { lengthened }: Trail, keptIds: Set<string>): Promise<number> {
  let count = 0;
  for (const slice of slices(lengthened.filter(({ id }) => !keptIds.has(id)))) {
    const ends = new Map(slice.map((each) => [each.id, each]));
    const bans = await tx.db
      .selectFrom('orgBans')
      .select(['id', 'number', 'expiresAt', 'status'])
      .where(oneOf('id', [...ends.keys()]))
      .execute();
    const revisions = bans.flatMap(({ id, number, expiresAt, status }) => {
      const end = ends.get(id);
      const unchanged = status === 'active' && end?.after === (expiresAt?.toISOString() ?? null);
      return unchanged && end.before ? { id, number, expiresAt: new Date(end.before) } : [];
    });
    await requireNotOwn(tx, revisions);
    await reviseManyBans(tx, revisions);
    count += revisions.length;
  }
  return count;
}

async function removeMembers(tx: Change, importId: string): Promise<number> {
  const { db, org } = tx;
  const groupIds = (await groupsOf(db, org.id)).map(({ id }) => id);
  const own = db
    .selectFrom('memberships')
    .select('id')
    .where(oneOf('groupId', groupIds))
    .where('importId', '=', importId);
  const ids = (await own.execute()).map(({ id }) => id);
  for (const slice of slices(ids)) await db.deleteFrom('memberships').where(oneOf('id', slice)).execute();
  await reseatLimited(tx, groupIds);
  return ids.length;
}

async function removeGroups(
  tx: Change,
  { id, summary }: ImportRecord,
  { tagIds }: Trail,
  keptIds: string[],
): Promise<{ groups: number; keptGroups: string[] }> {
  const { db, org } = tx;
  const linked = summary.groups.flatMap(({ roleIds }) => roleIds);
  const gone = await sql`
    delete from groups where org_id = ${org.id} and import_id = ${id} and import_url is null and id <> all(${keptIds}::uuid[])
      and not exists (select from memberships where group_id = groups.id and source <> 'role')
      and not exists (select from group_roles where group_id = groups.id and role_id <> all(${linked}::text[]))
      and not exists (select from seeding_rules where group_id = groups.id)
    returning id
  `.execute(db);
  await db
    .deleteFrom('tags')
    .where(
      oneOf(
        'id',
        tagIds.filter((tagId) => !keptIds.includes(tagId)),
      ),
    )
    .where(sql<boolean>`not exists (select from group_tags where tag_id = tags.id)`)
    .execute();
  if (linked.length > 0) tx.signal('roles');
  const kept = (await groupsOf(db, org.id)).filter(({ importId }) => importId === id);
  return { groups: gone.rows.length, keptGroups: kept.map(({ name }) => name) };
}

/** An account stays once it has been seen in game, verified, noted, claimed or put in a group. */
async function removeAccounts({ db }: Change, { accounts }: Trail): Promise<void> {
  for (const slice of slices(accounts, 1_000)) {
    const playerIds = slice.map(({ playerId }) => playerId);
    const { rows } = await sql<{ playerId: string }>`
      delete from accounts where id = any(${slice.map(({ id }) => id)}) and coalesce(claimant_id, player_id) = any(${playerIds})
        and not verified and last_seen_at is null and note is null
        and (select true from memberships where account_id = accounts.id limit 1) is null
      returning player_id
    `.execute(db);
    await sql`
      delete from players where id = any(${rows.map(({ playerId }) => playerId)}) and discord_id is null and note is null
        and (select true from accounts where player_id = players.id limit 1) is null
    `.execute(db);
  }
}
