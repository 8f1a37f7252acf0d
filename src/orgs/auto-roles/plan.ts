import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { syncRole } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { slices } from '../../db/sql.ts';
import type { Db, Org } from '../../db/tables.ts';
import { addHolders, dropHolders, type Holding, type Standing, standingsOf } from './holders.ts';

/** `forget` drops our record, and asks nothing of Discord: the member or the role is gone. */
type Step = Holding & { step: 'give' | 'take' | 'forget' };

function stepFor(org: Org, { roleId, stored, wanted }: Standing): Step['step'] | undefined {
  if (wanted) return stored ? undefined : 'give';
  if (!stored) return undefined;
  return stored === 'held' && org.guildRoleIds.includes(roleId) ? 'take' : 'forget';
}

/** What would make these members hold exactly the auto roles that are due. A role that Discord refuses waits. */
async function planSteps(db: Db, org: Org, discordIds: readonly string[], now: Date): Promise<Step[]> {
  const refused = await db
    .selectFrom('autoRoleProblems')
    .select('roleId')
    .where('orgId', '=', org.id)
    .where('retryAt', '>', now)
    .execute();
  return (await standingsOf(db, org, discordIds)).flatMap((standing) => {
    const { discordId, roleId } = standing;
    const step = stepFor(org, standing);
    const waits = step !== 'forget' && refused.some((problem) => problem.roleId === roleId);
    return step && !waits ? [{ discordId, roleId, step }] : [];
  });
}

/** Which of these members need a role given or taken. Records that are merely out of date are dropped on the way. */
export async function membersOutOfStep(app: App, org: Org, discordIds: readonly string[]): Promise<string[]> {
  const found = new Set<string>();
  for (const slice of slices(discordIds)) {
    const steps = await planSteps(app.db, org, slice, app.clock.now());
    const stale = steps.filter(({ step }) => step === 'forget');
    if (stale.length > 0) await dropHolders(app.db, org.id, stale);
    for (const { discordId, step } of steps) if (step !== 'forget') found.add(discordId);
  }
  return [...found];
}

/**
 * Puts their changes in the outbox. Each is stored as made before it is sent, so that whatever Discord reports
 * afterwards, such as the role being taken away by hand at once, has the last word.
 */
export function queueRoleChanges(
  app: App,
  orgId: string,
  discordIds: readonly string[],
  { bulk }: { bulk: boolean },
): Promise<void> {
  return change(app, system(orgId), 'manager', async (tx) => {
    const steps = await planSteps(tx.db, tx.org, discordIds, tx.now);
    const given = steps.filter(({ step }) => step === 'give');
    await addHolders(
      tx.db,
      orgId,
      given.map((each) => ({ ...each, absent: false })),
    );
    await dropHolders(
      tx.db,
      orgId,
      steps.filter(({ step }) => step !== 'give'),
    );
    for (const { discordId, roleId, step } of steps)
      if (step !== 'forget') await syncRole(tx, discordId, roleId, bulk ? 'low' : 'normal');
    if (!bulk || steps.length === 0) return;
    await tx.audit({
      action: 'auto_roles_reconciled',
      resourceType: 'org',
      resourceId: orgId,
      details: { toGive: given.length, toTake: steps.filter(({ step }) => step === 'take').length },
    });
  });
}

/** The members who have a role change waiting in the outbox. */
export async function membersInOutbox(db: Db, orgId: string): Promise<string[]> {
  const rows = await db
    .selectFrom('outbox')
    .select(sql<string>`delivery->>'userId'`.as('userId'))
    .where('orgId', '=', orgId)
    .where(sql<boolean>`delivery->>'kind' = 'role'`)
    .execute();
  return rows.map(({ userId }) => userId);
}
