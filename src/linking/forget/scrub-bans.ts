import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import { anonymiseAudit, dropMessages, FORGOTTEN } from './traces.ts';

/** A ban needs its ids until it has ended, and every game server and Discord have confirmed that. */
const SETTLED = sql<boolean>`exists (
  select from org_bans where org_bans.id = ban_id and status <> 'active'
    and coalesce(guild_ban, 'lifted') in ('lifted', 'theirs')
    and not exists (
      select from ban_entries where org_ban_id = org_bans.id and (sync_status <> 'synced' or action = 'ban')
    )
)`;

/** Scrubs the bans of forgotten people that no longer need their ids. Gives those bans' ids. */
export async function scrubSettledBans(tx: Change): Promise<string[]> {
  const due = await tx.db
    .deleteFrom('bansToScrub')
    .where('orgId', '=', tx.org.id)
    .where(SETTLED)
    .returningAll()
    .execute();
  for (const { banId, onlyValues } of due)
    await (onlyValues ? scrubIds(tx, banId, onlyValues) : scrubBan(tx, banId));
  return due.map(({ banId }) => banId);
}

/** Finishes forgetting, once a ban has ended or its unban has arrived. */
export async function finishForgetting(app: App): Promise<void> {
  const orgs = await app.db.selectFrom('bansToScrub').select('orgId').distinct().where(SETTLED).execute();
  for (const { orgId } of orgs) {
    await change(app, system(orgId), 'manager', async (tx) => {
      const { length: bans } = await scrubSettledBans(tx);
      await tx.audit({
        action: 'player_forgotten',
        resourceType: 'player',
        resourceId: FORGOTTEN,
        details: { bans },
      });
    });
  }
}

/** The row stays, since bans are numbered without gaps. */
async function scrubBan(tx: Change, banId: string): Promise<void> {
  const { db } = tx;
  await db.deleteFrom('banIdentifiers').where('banId', '=', banId).execute();
  await db.deleteFrom('appeals').where('banId', '=', banId).execute();
  await db.updateTable('banEntries').set({ storedIds: [] }).where('orgBanId', '=', banId).execute();
  // As a name it shows well, and no query takes it for an address or a Discord user.
  const nobody = { identifierType: 'name', identifierValue: FORGOTTEN } as const;
  await db
    .updateTable('orgBans')
    .set({ ...nobody, enforcedAs: [], reason: FORGOTTEN, note: null, evidence: [], liftReason: null })
    .where('id', '=', banId)
    .execute();
  // Its end was audited and announced with its ids. Only this ban's rows go: the person may have come back since.
  const traces = { values: [], resourceIds: [banId] };
  await anonymiseAudit(tx, traces);
  await dropMessages(tx, traces);
}

/** Takes ids off the record of somebody else's ban. */
async function scrubIds({ db }: Change, banId: string, values: string[]): Promise<void> {
  await db.deleteFrom('banIdentifiers').where('banId', '=', banId).where(oneOf('value', values)).execute();
  await sql`
    update ban_entries set stored_ids = array(
      select stored from unnest(stored_ids) stored where split_part(stored, ':', 2) <> all(${values})
    ) where org_ban_id = ${banId}
  `.execute(db);
  await sql`
    update audit set subjects = array(select subject from unnest(subjects) subject where subject <> all(${values}))
    where resource_id = ${banId}
  `.execute(db);
}
