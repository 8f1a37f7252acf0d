import { sql } from 'kysely';
import { system } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import { releaseDroppedIds } from '../access/held-ids.ts';
import { syncGuildBan } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { oneOf, slices } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import { sameIdentifier } from '../identifiers/key.ts';
import { logEndedBans, tellPlayerOfEnd, type Verdict } from './announce.ts';
import { closeAppeals } from './appeals/close.ts';
import { publishBans, publishManyBans } from './entries.ts';
import { exemptOverruled } from './feeds/overruled.ts';
import { requireChangeable } from './guards.ts';
import { identifierOf } from './queries.ts';
import { auditBan } from './record.ts';

export interface Ending {
  status: 'lifted' | 'expired';
  reason?: string | null;
  /** Another ban takes its place, so nobody is told that it ended, and `handOverAppeals` must follow. */
  replaced?: boolean;
  /** It goes on as server-only bans, so the player is not told that it ended. */
  keptOnServers?: boolean;
  verdict?: Verdict;
}

/** Ends a few active bans, and tells everyone who should know. Gives them as they now are. */
export async function endBans(tx: Change, bans: readonly Ban[], ending: Ending): Promise<Ban[]> {
  if (bans.length === 0) return [];
  if (ending.status === 'lifted') await requireChangeable(tx, bans);
  const ids = bans.map(({ id }) => id);
  await markEnded(tx, ids, ending);
  const ended = await publishBans(tx, ids);
  const { status, reason, replaced, keptOnServers } = ending;
  for (const ban of ended) {
    await auditBan(tx, status === 'expired' ? 'ban_expired' : 'ban_deleted', ban, {
      reason,
      replaced,
      keptOnServers,
    });
    if (bans.some(({ id, guildBan }) => id === ban.id && guildBan))
      await syncGuildBan(tx, ban.identifierValue);
    if (!replaced && !keptOnServers) await tellPlayerOfEnd(tx, ban, ending.verdict);
  }
  if (replaced) return ended;
  await exemptOverruled(tx, ended);
  await logEndedBans(tx, ended, keptOnServers);
  return ended;
}

/** Lifts any number of active bans with no word to anyone. The caller writes the one audit row. */
export async function liftManyBans(
  tx: Change,
  bans: readonly Pick<Ban, 'id' | 'number'>[],
  reason: string,
): Promise<void> {
  if (bans.length === 0) return;
  await requireChangeable(tx, bans);
  for (const slice of slices(bans)) {
    const ids = slice.map(({ id }) => id);
    const inGuild = await tx.db
      .selectFrom('orgBans')
      .select('identifierValue')
      .where(oneOf('id', ids))
      .where('guildBan', 'is not', null)
      .execute();
    await markEnded(tx, ids, { status: 'lifted', reason });
    for (const { identifierValue } of inGuild) await syncGuildBan(tx, identifierValue, 'low');
  }
  await publishManyBans(
    tx,
    bans.reduce((first, { number }) => Math.min(first, number), Number.POSITIVE_INFINITY),
  );
}

async function markEnded({ db, org, actor, now }: Change, ids: string[], ending: Ending): Promise<void> {
  const lifted = ending.status === 'lifted' && {
    liftedAt: now,
    liftedById: actor.id,
    liftReason: ending.reason,
  };
  await db
    .updateTable('orgBans')
    .set({ status: ending.status, replaced: ending.replaced, revision: org.revision, ...lifted })
    // A guild ban that Discord refused leaves nothing to lift.
    .set({ guildBan: sql`nullif(guild_ban, 'failed')` })
    .where(oneOf('id', ids))
    .execute();
  if (ending.replaced) return;
  await closeAppeals({ db, now }, ids);
  await releaseDroppedIds(db, org.id);
}

/** The player is still banned, so their appeal is still owed an answer. One of a shadow ban would give it away. */
export async function handOverAppeals(
  tx: Change,
  replaced: readonly Ban[],
  created: readonly Ban[],
): Promise<void> {
  for (const old of replaced) {
    const heir = created.find((ban) => sameIdentifier(identifierOf(ban), identifierOf(old)));
    if (!heir || heir.shadow) await closeAppeals(tx, [old.id]);
    else
      await tx.db
        .updateTable('appeals')
        .set({ banId: heir.id })
        .where((eb) => eb.and({ banId: old.id, status: 'pending' }))
        .execute();
  }
}

/** For a ban that has run out since the last sweep. True if it had. */
export async function expireIfDue(tx: Change, ban: Ban): Promise<boolean> {
  if (!ban.expiresAt || ban.expiresAt > tx.now) return false;
  await endBans(tx, [ban], { status: 'expired' });
  return true;
}

const EXPIRY_SLICE = 200;

/** Ends every ban that has run out, in every org. */
export async function expireBans(app: App): Promise<void> {
  for (;;) {
    const due = app.db
      .selectFrom('orgBans')
      .where('status', '=', 'active')
      .where('expiresAt', '<=', app.clock.now());
    const next = await due.select('orgId').orderBy('expiresAt').limit(1).executeTakeFirst();
    if (!next) return;
    await change(app, system(next.orgId), 'moderator', async (tx) => {
      const query = due.selectAll().where('orgId', '=', next.orgId).orderBy('expiresAt').limit(EXPIRY_SLICE);
      await endBans(tx, (await tx.db.executeQuery(query)).rows, { status: 'expired' });
    });
  }
}
