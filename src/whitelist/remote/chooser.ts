import { system } from '../../access/actor.ts';
import { change, type View } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { bold, lines } from '../../platform/markdown.ts';
import { plural } from '../../platform/text.ts';
import { auditGroup, saveGroup } from '../groups/create.ts';
import { powersIn } from '../groups/openings.ts';
import { findGroup } from '../groups/queries.ts';
import { runnersOf } from '../groups/runners.ts';
import { applyPlan, planImport } from './apply-list.ts';

const PAUSED = 'Its remote list is paused, as the member who chose it no longer has the right to.';

/** Whoever chose a remote list may well edit it, so it is followed only while they could choose it again. */
export async function chooserHasLapsed(seen: View, group: Group): Promise<boolean> {
  const { importGivenBy } = group;
  return importGivenBy !== null && !(await runnersOf(seen, group)).rightsOf(importGivenBy).includes('import');
}

/** The members that the list brought keep a reserved slot, but not admin rights. The log channel is told once. */
export function pauseList(app: App, known: Group, checkAgainAt: Date): Promise<void> {
  return change(app, system(known.orgId), 'manager', async (tx) => {
    const group = await findGroup(tx, known.id);
    if (!group.importUrl || !(await chooserHasLapsed(tx, group))) return;
    const { removed } =
      powersIn(group.permissions).length > 0
        ? await applyPlan(tx, group, await planImport(tx.db, group.id, new Map()))
        : { removed: 0 };
    await saveGroup(tx, group, { importError: PAUSED, importNextAt: checkAgainAt }, { listed: false });
    if (group.importError === PAUSED && removed === 0) return;
    await auditGroup(tx, 'group_import_paused', group, { removed });
    await postAlert(tx, {
      text: lines(
        `⏸️ ${bold(group.name)}: ${PAUSED}`,
        removed > 0 &&
          `The group gives admin rights, so it lost the ${plural(removed, 'member')} from that list.`,
        '`/group import` takes the list over, changes the address, or stops following.',
      ),
    });
  });
}
