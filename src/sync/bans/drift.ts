import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { lastBanNumber } from '../../bans/queries.ts';
import { byLongest, enforcedOnSql } from '../../bans/reach.ts';
import { enforcedIds } from '../../bans/served.ts';
import { oneOf, slices } from '../../db/sql.ts';
import { canEnforce, isListable } from '../../identifiers/enforced.ts';
import { idKey } from '../../identifiers/key.ts';
import { bold } from '../../platform/markdown.ts';
import { listOf, plural } from '../../platform/text.ts';
import type { Round } from '../round.ts';
import type { FoundBans } from './list-reader.ts';
import { planBanChanges, showsBan } from './plan.ts';
import { requeueWithheld } from './staff-addresses.ts';
import { wantedBans } from './wanted.ts';

const DRIFT_SLICE = 500;

/**
 * Compares the game's list with what we believe that it holds, and puts the entries that are wrong back in the
 * queue. `between` is called after each slice, so that a long comparison holds up no new ban.
 */
export async function repairDrift(
  round: Round,
  found: FoundBans,
  between: () => Promise<void>,
): Promise<void> {
  const { app, server } = round;
  const missing = new Set<number>();
  const last = await lastBanNumber(app.db, server.orgId);
  const enforced = new Uint8Array(last + 1);
  for (let after = 0; after < last; after += DRIFT_SLICE) {
    await app.lull();
    const rows = await enforcedIds(app.db, server, after, DRIFT_SLICE);
    const now = app.clock.now();
    for (const { number } of rows) enforced[number] = 1;
    const unmatched = rows.filter((row) => {
      const held = found.get(idKey(row));
      return (
        canEnforce(server, row) &&
        isListable(server, row) &&
        !(row.expiresAt && row.expiresAt <= now) &&
        !(held && showsBan(held, row))
      );
    });
    // Most of these are not drift: a longer ban on the same id holds the row.
    const wanted =
      unmatched.length > 0
        ? await wantedBans(
            round,
            unmatched.map(({ type, value }) => ({ type, value })),
          )
        : [];
    const unshown = wanted.filter(({ id, ours }) => {
      const held = found.get(idKey(id));
      return (
        !held || !ours.some((ban) => showsBan(held, ban) && ours.every((other) => lastsAsLongAs(ban, other)))
      );
    });
    const wrong = new Set(planBanChanges(unshown, found).map(({ id }) => idKey(id)));
    for (const row of unmatched) if (wrong.has(idKey(row))) missing.add(row.number);
    await between();
  }

  const addresses = [...found.values()].flatMap(({ id }) => (id.type === 'ip' ? [id] : []));
  if (addresses.length > 0) await requeueWithheld(round, await wantedBans(round, addresses));

  const leftOver = new Set<number>();
  for (const { banNumber } of found.values()) {
    if (banNumber !== undefined && banNumber <= last && !enforced[banNumber]) leftOver.add(banNumber);
  }
  if (missing.size + leftOver.size > 0) await requeue(round, [...missing], [...leftOver]);
}

function lastsAsLongAs(ban: { expiresAt: Date | null }, other: { expiresAt: Date | null }): boolean {
  return byLongest(ban, other) <= 0;
}

/** Queues these bans and unbans again, and tells staff. An entry that is already waiting does not count as drift. */
async function requeue({ app, server }: Round, missing: number[], leftOver: number[]): Promise<void> {
  await change(app, system(server.orgId), 'moderator', async (tx) => {
    const queue = async (numbers: number[], action: 'ban' | 'unban'): Promise<number> => {
      let count = 0;
      for (const slice of slices(numbers)) {
        const bans = sql`from org_bans where org_id = ${server.orgId} and ${oneOf('number', slice)}`;
        // A server that was removed and added again has rows of ours, and no entries for those that have ended.
        const { rows } = await sql`
          insert into ban_entries (server_id, org_ban_id, action, revision)
          select ${server.id}, id, ${action}, ${tx.org.revision} ${bans}
            and ${enforcedOnSql(server)} = ${action === 'ban'}
            and (${action === 'unban'} or exists (select from ban_entries where org_ban_id = org_bans.id and server_id = ${server.id}))
          on conflict (org_ban_id, server_id) do update set sync_status = 'pending'
            where ban_entries.sync_status = 'synced' and ban_entries.action = excluded.action
          returning id
        `.execute(tx.db);
        count += rows.length;
      }
      return count;
    };
    const counts = { missing: await queue(missing, 'ban'), leftOver: await queue(leftOver, 'unban') };
    const faults = [
      ...(counts.missing > 0 ? [`${plural(counts.missing, 'ban')} of ours missing or altered`] : []),
      ...(counts.leftOver > 0 ? [`${plural(counts.leftOver, 'ban')} that had ended`] : []),
    ];
    if (faults.length === 0) return;
    await tx.audit({
      action: 'drift_found',
      resourceType: 'server',
      resourceId: server.id,
      details: { name: server.name, ...counts },
    });
    await postLog(tx, {
      text: `🔧 The ban list of ${bold(server.name)} had drifted: ${listOf(faults)}. Gatehouse is mending it. To end one of our bans, use \`/unban\`.`,
    });
    tx.signal('bans', { serverId: server.id });
  });
}
