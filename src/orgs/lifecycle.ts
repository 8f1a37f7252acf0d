import type { Actor } from '../access/actor.ts';
import { authorityOf } from '../access/authority.ts';
import { type Change, change } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import { actorName, postLog } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { sameName } from '../db/sql.ts';
import type { Org } from '../db/tables.ts';
import { conflict, invalid, requireConfirmation } from '../platform/errors.ts';
import { userMention } from '../platform/markdown.ts';
import { listOf, requireName } from '../platform/text.ts';
import { touchEveryone } from '../players/touch.ts';
import { serversOf, whitelistLeftBehind } from '../servers/queries.ts';

export function renameOrg(app: App, actor: Actor, input: { name: string }): Promise<Org> {
  return change(app, actor, 'owner', async (tx) => {
    const name = requireName(input.name);
    const taken = await tx.db
      .selectFrom('orgs')
      .select('id')
      .where(sameName('name', name))
      .executeTakeFirst();
    if (taken && taken.id !== tx.org.id) {
      throw conflict(`Another community on this bot is called "${name}". Choose another name.`);
    }
    return update(tx, 'org_renamed', { name });
  });
}

export function toggleOrg(app: App, actor: Actor, input: { confirmed?: boolean }): Promise<Org> {
  const work = async (tx: Change): Promise<Org> => {
    const active = !tx.org.active;
    if (!active) {
      const closed = (await serversOf(tx.db, tx.org.id)).filter(
        ({ whitelistMode }) => whitelistMode === 'exclusive',
      );
      const lockout =
        closed.length > 0
          ? ` Only the game's own admins can then join ${listOf(closed.map(({ name }) => name))}.`
          : '';
      requireConfirmation(
        input.confirmed,
        `Pausing empties the admin lists, so nobody has a reserved slot or admin rights from here, and stops all changes. Bans stay in force.${lockout}`,
      );
    }
    await touchEveryone(tx);
    await postLog(tx, {
      text: `This community was ${active ? 'resumed' : 'paused'} by ${actorName(actor)}.`,
    });
    return update(tx, active ? 'org_resumed' : 'org_paused', { active });
  };
  // Only pausing asks for confirmation, so an old Confirm button must not resume an org that is paused by now.
  return change(app, actor, 'owner', work, { whilePaused: !input.confirmed });
}

export function transferOrg(
  app: App,
  actor: Actor,
  input: { userId: string; confirmed?: boolean },
): Promise<Org> {
  return change(app, actor, 'owner', async (tx) => {
    const { db, org } = tx;
    if (input.userId === org.ownerId) throw invalid('user', 'They are the owner already.');
    const { rank, suspendedBy } = await authorityOf(db, org, input.userId);
    if (suspendedBy.length > 0) throw invalid('user', `They are banned. Lift ban #${suspendedBy[0]} first.`);
    if (!atLeast(rank, 'manager')) {
      throw invalid('user', 'Ownership passes only to a manager. Make them one first, with /staff set.');
    }
    requireConfirmation(
      input.confirmed,
      `This hands the community over to ${userMention(input.userId)}, and only they can hand it back. You stay on as a manager.`,
      [input.userId],
    );
    await postLog(tx, {
      text: `👑 ${actorName(actor)} made ${userMention(input.userId)} the owner of this community.`,
    });
    return passOwnership(tx, input.userId);
  });
}

/** The old owner stays on as a manager. */
export async function passOwnership(tx: Change, heirId: string): Promise<Org> {
  const { db, org } = tx;
  await db
    .deleteFrom('staff')
    .where((eb) => eb.and({ orgId: org.id, kind: 'user', subjectId: heirId }))
    .execute();
  await db
    .insertInto('staff')
    .values({ orgId: org.id, kind: 'user', subjectId: org.ownerId, level: 'manager' })
    .onConflict((row) => row.columns(['orgId', 'kind', 'subjectId']).doUpdateSet({ level: 'manager' }))
    .execute();
  return update(tx, 'org_transferred', { ownerId: heirId });
}

export function deleteOrg(app: App, actor: Actor, input: { confirmed?: boolean }): Promise<Org> {
  const work = async ({ db, org, signal }: Change): Promise<Org> => {
    requireConfirmation(
      input.confirmed,
      `This erases everything that Gatehouse holds for "${org.name}": bans, players, groups, servers and the audit. Its list addresses stop working. Bans that a game or Discord has stored itself stay there. It cannot be undone, so run /export first if you want a copy.${whitelistLeftBehind(await serversOf(db, org.id))}`,
    );
    await db.deleteFrom('orgs').where('id', '=', org.id).execute();
    for (const topic of ['servers', 'bans', 'whitelist'] as const) signal(topic);
    // The audit goes with the org, so the log is the only record.
    app.log.info({ orgId: org.id, by: actor.id }, 'An org was deleted');
    return org;
  };
  return change(app, actor, 'owner', work, { whilePaused: true });
}

async function update(tx: Change, action: string, values: Partial<Org>): Promise<Org> {
  await tx.db.updateTable('orgs').set(values).where('id', '=', tx.org.id).execute();
  await tx.audit({ action, resourceType: 'org', resourceId: tx.org.id, details: values });
  return { ...tx.org, ...values };
}
