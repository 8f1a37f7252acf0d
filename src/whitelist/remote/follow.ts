import { type Actor, isInstanceAdmin } from '../../access/actor.ts';
import { change, viewBeforeChange } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { digestsOf } from '../../formats/read/faults.ts';
import { checkRemoteUrl, remoteHost } from '../../platform/download.ts';
import { conflict, invalid, requireConfirmation } from '../../platform/errors.ts';
import { oneLine, optionalText, plural } from '../../platform/text.ts';
import { auditGroup, saveGroup } from '../groups/create.ts';
import { confirmOpening } from '../groups/openings.ts';
import { groupFor } from '../groups/rights.ts';
import { type GroupSummary, summarise } from '../groups/summary.ts';
import { applyPlan, planImport } from './apply-list.ts';
import { chooserHasLapsed } from './chooser.ts';
import { download, type Imported, refreshGroup, type Source, takeList } from './refresh.ts';

export interface ImportInput {
  group: string;
  /** With neither this nor `remoteGroup`, the list that is followed already is fetched again. */
  url?: string | undefined;
  remoteGroup?: string | undefined;
  confirmed?: boolean | undefined;
}

export interface ImportResult extends Imported {
  group: GroupSummary;
}

const GROUP_NAME_LENGTH = 100;

/** A new address is kept only once it has given a good list. */
export async function importGroup(app: App, actor: Actor, input: ImportInput): Promise<ImportResult> {
  const seen = await viewBeforeChange(app, actor, 'member');
  const group = await groupFor(seen, input.group, 'import');
  const source = sourceOf(group, actor, input);
  const sameList = input.url === undefined && input.remoteGroup === undefined;
  // Fetching a paused list takes it over. A script that only asks for a fetch is asked nothing back.
  const confirmed = input.confirmed || (sameList && actor.source === 'rest');
  const imported =
    sameList && !(await chooserHasLapsed(seen, group))
      ? await refreshGroup(app, actor, group, source)
      : await follow(app, actor, group, source, confirmed);
  return { ...imported, group: await summarise(app, seen, await groupFor(seen, group.id, 'see')) };
}

function sourceOf(group: Group, actor: Actor, { url, remoteGroup }: ImportInput): Source {
  const importGroup = optionalText('remote group', oneLine(remoteGroup ?? ''), GROUP_NAME_LENGTH);
  if (url !== undefined) {
    return { importUrl: checkRemoteUrl(url), importGroup, importPrivateHostAllowed: isInstanceAdmin(actor) };
  }
  const { importUrl, importPrivateHostAllowed } = group;
  if (!importUrl)
    throw invalid('url', `"${group.name}" follows no remote list yet. Give the list's address as url.`);
  return {
    importUrl,
    importGroup: remoteGroup === undefined ? group.importGroup : importGroup,
    importPrivateHostAllowed,
  };
}

async function follow(
  app: App,
  actor: Actor,
  known: Group,
  source: Source,
  confirmed: boolean | undefined,
): Promise<Imported> {
  confirmOpening(known, 'import', confirmed);
  const fetched = await download(app, known, source);
  return takeList(app, actor, fetched, async (tx) => {
    const group = await groupFor(tx, known.id, 'import');
    confirmOpening(group, 'import', confirmed);
    await auditGroup(tx, 'group_import_set', group, {
      host: remoteHost(source.importUrl),
      remoteGroup: source.importGroup,
    });
    // Those who follow this group are told that it follows another.
    tx.signal('whitelist', { playerIds: [] });
    // The mistyped lines of a new address never named a member here, so they keep nobody in.
    const importKnownFaults =
      source.importUrl === group.importUrl ? group.importKnownFaults : digestsOf(fetched.faults);
    return saveGroup(tx, group, { ...source, importGivenBy: actor.id, importKnownFaults }, { listed: false });
  });
}

/** Takes out the members that the list brought. */
export function stopImport(
  app: App,
  actor: Actor,
  input: { group: string; confirmed?: boolean | undefined },
): Promise<{ name: string; removed: number }> {
  return change(app, actor, 'member', async (tx) => {
    const group = await groupFor(tx, input.group, 'import');
    if (!group.importUrl) throw conflict(`"${group.name}" follows no remote list. Nothing was changed.`);
    const host = remoteHost(group.importUrl);
    const plan = await planImport(tx.db, group.id, new Map());
    requireConfirmation(
      input.confirmed,
      `"${group.name}" will forget its list at ${host}, and lose the ${plural(plan.leaving.length, 'member')} who came from it.`,
    );
    const { removed } = await applyPlan(tx, group, plan);
    await saveGroup(tx, group, {
      importUrl: null,
      importGroup: null,
      importGivenBy: null,
      importPrivateHostAllowed: false,
      importFetchedAt: null,
      importNextAt: null,
      importError: null,
      importKnownFaults: [],
    });
    await auditGroup(tx, 'group_import_stopped', group, { host, removed });
    return { name: group.name, removed };
  });
}
