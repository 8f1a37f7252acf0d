import { defineAction, defineCommand } from '../../src/discord/command.ts';
import { choiceOption, type FileValue, fileOption, textOption } from '../../src/discord/options.ts';
import { OPTION_HELP } from '../../src/formats/read/options.ts';
import { MAX_FILE_BYTES } from '../../src/formats/read/read-file.ts';
import { MINUTE } from '../../src/platform/clock.ts';
import { fetchRemote } from '../../src/platform/download.ts';
import { Refusal } from '../../src/platform/errors.ts';
import { bold, lines } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import { confirmImport } from '../../src/transfer/import/confirm.ts';
import { cancelImport, checkUpload, previewImport } from '../../src/transfer/import/preview.ts';
import { changesSomething } from '../../src/transfer/import/summary.ts';
import { undoImport, whatItRemoved, whichBansStay } from '../../src/transfer/import/undo.ts';
import { undoButton, whatItAdds } from '../../src/transfer/import/wording.ts';
import { groupOption, matching, scopeOption } from '../common/options.ts';
import { previewReply } from './preview.ts';

const ENCODINGS = ['windows-1250', 'windows-1251', 'windows-1252', 'windows-1254', 'gbk', 'shift_jis'];

/** The address comes from Discord and not from the user, so it may be any host. */
async function download({ url }: FileValue): Promise<Uint8Array> {
  try {
    return await fetchRemote(url, { allowPrivate: true, maxBytes: MAX_FILE_BYTES, timeoutMs: 2 * MINUTE });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.code, `The file could not be downloaded: ${error.message} Attach it again.`);
  }
}

export const importCommand = defineCommand({
  name: 'import',
  description: 'Bring in bans or members from a file, after a preview',
  level: 'manager',
  options: {
    file: fileOption("A game's ban or admin file, a workbook, CSV, JSON, a list of ids, or an export"),
    group: groupOption(OPTION_HELP.group).optional(),
    scope: scopeOption(OPTION_HELP.scope).optional(),
    dates: choiceOption('What 03/04/2030 means', { dmy: 'dmy: 3 April', mdy: 'mdy: March 4' }).optional(),
    column: textOption(OPTION_HELP.column).optional(),
    encoding: textOption(OPTION_HELP.encoding, async (_app, _actor, typed) =>
      matching(ENCODINGS, typed),
    ).optional(),
    timezone: textOption(OPTION_HELP.timezone, async (_app, _actor, typed) =>
      matching(['UTC', ...Intl.supportedValuesOf('timeZone')], typed),
    ).optional(),
    columns: textOption(OPTION_HELP.columns).optional(),
    values: textOption(OPTION_HELP.values).optional(),
    start: textOption(OPTION_HELP.start).optional(),
    kind: choiceOption(OPTION_HELP.kind, { bans: 'bans' }).optional(),
    remarks: choiceOption(OPTION_HELP.remarks, { text: 'text' }).optional(),
    numbers: choiceOption(OPTION_HELP.numbers, { discord: 'discord', exact: 'exact' }).optional(),
    sheet: textOption(OPTION_HELP.sheet).optional(),
    hidden: choiceOption(OPTION_HELP.hidden, { read: 'read', skip: 'skip' }).optional(),
  },
  async run({ app, actor, options: { file, ...options } }) {
    await checkUpload(app, actor, file.size);
    const bytes = await download(file);
    return previewReply(await previewImport(app, actor, { ...options, fileName: file.name, bytes }));
  },
});

export const confirmImportButton = defineAction({
  id: 'import-confirm',
  update: true,
  async run({ app, actor, args: [importId = ''], progress }) {
    const { id, fileName, summary } = await confirmImport(app, actor, { importId, progress });
    if (!changesSomething(summary)) return { text: `There is nothing new to import in ${bold(fileName)}.` };
    return {
      text: lines(
        `✅ Imported ${whatItAdds(summary)} from ${bold(fileName)}.`,
        summary.bans.added + summary.bans.lengthened > 0 && '`/status` shows the bans reaching each server.',
        summary.groups.length > 0 && '`/list-groups` shows the groups.',
      ),
      buttons: [undoButton(id)],
    };
  },
});

export const cancelImportButton = defineAction({
  id: 'import-cancel',
  update: true,
  async run({ app, actor, args: [importId = ''] }) {
    await cancelImport(app, actor, { importId });
    return { text: 'Cancelled. Nothing was imported.' };
  },
});

export const undoImportButton = defineAction({
  id: 'import-undo',
  async run({ app, actor, args: [importId = ''], confirmed }) {
    const { fileName, removed, keptGroups, keptBans } = await undoImport(app, actor, { importId, confirmed });
    return {
      text: lines(
        `✅ Undid the import of ${bold(fileName)}, taking back ${whatItRemoved(removed)}.`,
        keptBans.length > 0 && whichBansStay(keptBans),
        keptGroups.length > 0 &&
          `Kept, as staff have changed or added to them since: ${listOf(keptGroups.map(bold))}. \`/group delete\` removes a group.`,
      ),
    };
  },
});
