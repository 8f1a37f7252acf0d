import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import { postReminder } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Db, Group } from '../../db/tables.ts';
import { DAY, later } from '../../platform/clock.ts';
import { groupBy } from '../../platform/group-by.ts';
import { bold, dateTime, relative } from '../../platform/markdown.ts';
import { idsOfAccounts } from '../../players/queries.ts';
import { touchPlayers } from '../../players/touch.ts';
import { AUDITED_BY_NAME, auditGroup } from './create.ts';
import { reseatLimited } from './seats.ts';

/** A membership shorter than twice this is warned of halfway through. */
const WARN_BEFORE_MS = 2 * DAY;
const WARNINGS_A_SWEEP = 200;

export async function expireMemberships(app: App): Promise<void> {
  const due = await app.db
    .selectFrom('memberships')
    .innerJoin('groups', 'groups.id', 'groupId')
    .select(['groups.id', 'orgId', 'name'])
    .distinct()
    .where('expiresAt', '<=', app.clock.now())
    .where(sql<boolean>`state <> 'expired'`)
    .execute();
  for (const group of due) await change(app, system(group.orgId), 'manager', (tx) => expireIn(tx, group));
}

/** Ends the group's memberships that have run out, and gives their slots to those who wait. The rows stay, to say why. */
export async function expireIn(tx: Change, group: Pick<Group, 'id' | 'name'>): Promise<void> {
  const { rows } = await sql<{
    playerId: string;
    accountId: string | null;
    discordId: string | null;
    source: string;
  }>`
    update memberships set state = 'expired'
    where group_id = ${group.id} and expires_at <= ${tx.now} and state <> 'expired'
    returning player_id, account_id, source, (select discord_id from players where id = player_id) as discord_id
  `.execute(tx.db);
  if (rows.length === 0) return;
  await touchPlayers(
    tx,
    rows.map(({ playerId }) => playerId),
  );
  await reseatLimited(tx, [group.id]);
  if (rows.length > AUDITED_BY_NAME) return auditGroup(tx, 'member_expired', group, { count: rows.length });
  const ids = await idsOfAccounts(
    tx.db,
    tx.org.id,
    rows.flatMap(({ accountId }) => accountId ?? []),
  );
  for (const { accountId, discordId, source } of rows) {
    const values = ids.filter((id) => id.accountId === accountId).map(({ value }) => value);
    const details = { source, discordId, identifierValue: values[0] };
    await auditGroup(tx, 'member_expired', group, details, discordId ? [discordId, ...values] : values);
  }
}

interface Ending {
  id: number;
  orgId: string;
  name: string;
  discordId: string;
  source: string;
  expiresAt: Date;
}

/** Tells members, once, that their place is about to run out, unless something else will keep them in. */
export async function warnOfExpiry(app: App): Promise<void> {
  const byOrg = groupBy(await endingSoon(app.db, app.clock.now()), ({ orgId }) => orgId);
  for (const orgId of byOrg.keys()) {
    await change(app, system(orgId), 'manager', async (tx) => {
      const ending = await endingSoon(tx.db, tx.now, orgId);
      const ids = ending.map(({ id }) => id);
      await tx.db.updateTable('memberships').set({ warned: true }).where(oneOf('id', ids)).execute();
      for (const { discordId, name, source, expiresAt } of ending) {
        const remedy = source === 'seeding' ? 'Seed again' : "Ask the group's owner or the staff";
        await postReminder(tx, discordId, {
          text: `⏳ Your place in ${bold(name)} at ${bold(tx.org.name)} runs out ${relative(expiresAt)} (${dateTime(expiresAt)}). ${remedy} to keep it.`,
        });
      }
    });
  }
}

async function endingSoon(db: Db, now: Date, orgId?: string): Promise<Ending[]> {
  const { rows } = await sql<Ending>`
    select m.id, g.org_id, g.name, p.discord_id, m.source, m.expires_at
    from memberships m
    join groups g on g.id = m.group_id and g.active
    join orgs o on o.id = g.org_id and o.active
    left join accounts a on a.id = m.account_id
    join players p on p.id = coalesce(a.claimant_id, m.player_id) and p.discord_id is not null
    where m.state = 'seated' and not m.warned and ${orgId ? sql`o.id = ${orgId}` : sql`true`}
      and m.expires_at > ${now} and m.expires_at <= ${later(now, WARN_BEFORE_MS)}
      and m.created_at + (m.expires_at - m.created_at) / 2 <= ${now}
      and not exists (
        select from memberships other where other.player_id in (m.player_id, p.id) and other.group_id = m.group_id
          and (coalesce(other.expires_at, 'infinity'), other.id) > (m.expires_at, m.id)
      )
    order by m.expires_at limit ${WARNINGS_A_SWEEP}
  `.execute(db);
  return rows;
}
