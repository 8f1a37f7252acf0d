import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert, postUrgentDm } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Db, Org } from '../../db/tables.ts';
import { later, MINUTE } from '../../platform/clock.ts';
import { bold, plain, roleMention } from '../../platform/markdown.ts';
import { autoRolesOf } from './guards.ts';
import { addHolders, dropHolders, type Holding } from './holders.ts';

/** Discord blocks an address that is refused too often. Under an hour, so that each hourly check tries once. */
const RETRY_AFTER_MS = 30 * MINUTE;

export type RoleChange = Holding & { give: boolean };

/** What to ask of Discord for a row of the outbox, going by what is stored now. */
export async function roleChangeFor(db: Db, org: Org, holding: Holding): Promise<RoleChange> {
  const stored = await db
    .selectFrom('autoRoleHolders')
    .select('absent')
    .where((eb) => eb.and({ orgId: org.id, ...holding }))
    .executeTakeFirst();
  return { ...holding, give: !!stored && autoRolesOf(org).some(({ roleId }) => roleId === holding.roleId) };
}

export async function isRefusedNow({ db, clock }: App, orgId: string, roleId: string): Promise<boolean> {
  const problem = await db
    .selectFrom('autoRoleProblems')
    .select('retryAt')
    .where((eb) => eb.and({ orgId, roleId }))
    .executeTakeFirst();
  return !!problem && problem.retryAt > clock.now();
}

export async function recordDone(
  app: App,
  orgId: string,
  done: RoleChange,
  { bulk }: { bulk: boolean },
): Promise<void> {
  const { discordId, roleId, give } = done;
  await app.db
    .deleteFrom('autoRoleProblems')
    .where((eb) => eb.and({ orgId, roleId }))
    .execute();
  if (bulk) return;
  await change(app, system(orgId), 'manager', async ({ db, audit }) => {
    await audit({
      action: give ? 'auto_role_given' : 'auto_role_taken',
      resourceType: 'role',
      resourceId: roleId,
      subjects: (await isOnRecord(db, orgId, discordId)) ? [discordId] : [],
    });
  });
}

/** False for someone who was forgotten, whom the taking of their role must not put back in the audit. */
async function isOnRecord(db: Db, orgId: string, discordId: string): Promise<boolean> {
  const { rows } = await sql`
    select from players where org_id = ${orgId} and discord_id = ${discordId}
    union all
    select from org_bans where org_id = ${orgId} and identifier_value = ${discordId}
      and not exists (select from bans_to_scrub where ban_id = org_bans.id)
  `.execute(db);
  return rows.length > 0;
}

/** They are not in the guild, and get the role when they join. */
export async function recordAbsent(db: Db, orgId: string, { discordId, roleId }: Holding): Promise<void> {
  await db
    .updateTable('autoRoleHolders')
    .set({ absent: true })
    .where((eb) => eb.and({ orgId, discordId, roleId }))
    .execute();
}

/** The change was stored when it was queued. Taking that back has it planned again later. */
export function recordNotDone(db: Db, orgId: string, undone: RoleChange): Promise<void> {
  return undone.give
    ? dropHolders(db, orgId, [undone])
    : addHolders(db, orgId, [{ ...undone, absent: false }]);
}

/** Stops all changes of the role for a while. Staff hear of each problem once. */
export function recordRefusal(app: App, orgId: string, refused: RoleChange, problem: string): Promise<void> {
  const { roleId } = refused;
  return change(app, system(orgId), 'manager', async (tx) => {
    const { db, org, now } = tx;
    await recordNotDone(db, orgId, refused);
    const before = await db
      .deleteFrom('autoRoleProblems')
      .where((eb) => eb.and({ orgId, roleId }))
      .returning('problem')
      .executeTakeFirst();
    await db
      .insertInto('autoRoleProblems')
      .values({ orgId, roleId, problem, retryAt: later(now, RETRY_AFTER_MS) })
      .execute();
    if (before?.problem === problem) return;
    await tx.audit({
      action: 'auto_role_failed',
      resourceType: 'role',
      resourceId: roleId,
      details: { problem },
    });
    const text = (role: string): string =>
      `⚠️ Gatehouse cannot give or take ${role}. ${plain(problem)} It then catches up by itself.`;
    if (!(await postAlert(tx, { text: text(roleMention(roleId)) })))
      await postUrgentDm(tx, org.ownerId, { text: text(`a role in ${bold(org.name)}`) });
  });
}

/** Call when the bot's permissions may have changed. True if any role was waiting for that. */
export async function retryRefusedRoles({ db, clock }: App, orgId: string): Promise<boolean> {
  const waiting = await db
    .updateTable('autoRoleProblems')
    .set({ retryAt: clock.now() })
    .where('orgId', '=', orgId)
    .returning('roleId')
    .execute();
  return waiting.length > 0;
}

export async function dropProblemsExcept(db: Db, orgId: string, roleIds: readonly string[]): Promise<void> {
  await sql`delete from auto_role_problems where org_id = ${orgId} and role_id <> all(${roleIds}::text[])`.execute(
    db,
  );
}
