import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Org } from '../../db/tables.ts';
import { roleMention } from '../../platform/markdown.ts';
import { AUTO_ROLES, autoRolesOf, faultInDiscord } from './guards.ts';

/** A change in Discord cannot be refused, so an auto role that it deletes or gives power to is unset. */
export async function dropUnfitAutoRoles(app: App, org: Org): Promise<Org> {
  if (!autoRolesOf(org).some(({ roleId }) => faultInDiscord(org, roleId))) return org;
  return change(app, system(org.id), 'manager', async (tx) => {
    let updated = tx.org;
    for (const { option, roleId } of autoRolesOf(tx.org)) {
      const fault = faultInDiscord(tx.org, roleId);
      if (!fault) continue;
      const unset = { [AUTO_ROLES[option]]: null };
      updated = { ...updated, ...unset };
      await tx.db.updateTable('orgs').set(unset).where('id', '=', org.id).execute();
      await tx.audit({
        action: 'auto_role_dropped',
        resourceType: 'role',
        resourceId: roleId,
        details: { option, fault },
      });
      const happened = tx.org.guildRoleIds.includes(roleId)
        ? `${roleMention(roleId)} ${fault}, so it is no longer the ${option}, and is being taken from its holders.`
        : `The ${option} was deleted.`;
      await postAlert(tx, { text: `⚠️ ${happened} \`/setup ${option}:\` sets one again.` });
    }
    tx.signal('roles');
    return updated;
  });
}
