import type { Actor } from '../../access/actor.ts';
import { change, type View, viewBeforeChange } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import { analyze } from '../../bans/bulk/revise.ts';
import type { App } from '../../db/app.ts';
import { json } from '../../db/sql.ts';
import type { ReadOptions } from '../../formats/read/options.ts';
import { conflict } from '../../platform/errors.ts';
import { bold } from '../../platform/markdown.ts';
import { listOf } from '../../platform/text.ts';
import { applyPlan, type Progress } from './apply.ts';
import { planImport, readImport } from './plan.ts';
import { findImport, type ImportRecord } from './records.ts';
import { changesSomething, type ImportSummary, powersOf } from './summary.ts';
import { undoButton, whatItAdds } from './wording.ts';

/** A longer list would make one audit row slow to search. */
const MOST_SUBJECTS = 1_000;

/** Imports a previewed file in one transaction, planning again from how things stand by then. */
export async function confirmImport(
  app: App,
  actor: Actor,
  { importId, progress = () => {} }: { importId: string; progress?: Progress },
): Promise<ImportRecord> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  const { id } = await findPreview(seen, importId);
  const kept = await seen.db
    .selectFrom('imports')
    .select(['file', 'options'])
    .where('id', '=', id)
    .executeTakeFirst();
  if (!kept?.file) throw notWaiting();
  const options = kept.options as ReadOptions;
  const read = await readImport(kept.file, options, seen.now);

  return change(app, actor, 'manager', async (tx) => {
    const preview = await findPreview(tx, id);
    const plan = await planImport(tx, read, options);
    const { summary } = plan;
    requirePreviewed(summary, preview.summary);
    const trail = changesSomething(summary) ? await applyPlan(tx, id, plan, progress) : undefined;
    await tx.db
      .updateTable('imports')
      .set({ status: 'done', file: null, summary: json({ ...summary, trail }) })
      .where('id', '=', id)
      .execute();
    if (trail) {
      const { format, bans, members, groups } = summary;
      await tx.audit({
        action: 'import_confirmed',
        resourceType: 'import',
        resourceId: id,
        subjects: [...plan.bans.add, ...read.members]
          .slice(0, MOST_SUBJECTS)
          .map((row) => row.identifierValue),
        details: { file: preview.fileName, format, bans, members, groups: groups.map(({ name }) => name) },
      });
      await postLog(tx, {
        text: `📥 ${actorName(actor)} imported ${whatItAdds(summary)} from ${bold(preview.fileName)}.`,
        buttons: [undoButton(id)],
      });
      await analyze(tx.db, 'bans', plan.bans.add.length);
      await analyze(tx.db, 'members', plan.members.add.length);
    }
    return { ...preview, status: 'done', summary };
  });
}

const notWaiting = (): Error =>
  conflict('That import was confirmed already. To repeat it, import the file again.');

async function findPreview(seen: View, id: string): Promise<ImportRecord> {
  const found = await findImport(seen, id);
  if (found.status !== 'preview') throw notWaiting();
  return found;
}

/** Nobody gets a permission, or a ban from Discord, that the preview did not spell out. */
function requirePreviewed(now: ImportSummary, previewed: ImportSummary): void {
  if ((now.bans.discord ?? 0) > (previewed.bans.discord ?? 0))
    throw conflict(
      'It would ban more members from this Discord than its preview said. Import the file again for a new preview.',
    );
  for (const { name, permissions, added, isNew } of now.groups) {
    const shown = previewed.groups.find((group) => group.name === name && (group.isNew || group.added > 0));
    const unseen = powersOf(permissions).filter((permission) => !shown?.permissions.includes(permission));
    if ((isNew || added > 0) && unseen.length > 0) {
      throw conflict(
        `The group "${name}" has changed since the preview, and would give ${listOf(unseen, 21)}. Import the file again for a new preview.`,
      );
    }
  }
}
