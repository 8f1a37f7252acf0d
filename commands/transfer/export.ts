import { defineCommand } from '../../src/discord/command.ts';
import { choiceOption } from '../../src/discord/options.ts';
import { lines } from '../../src/platform/markdown.ts';
import { exportFiles } from '../../src/transfer/export/files.ts';

export const exportCommand = defineCommand({
  name: 'export',
  description: 'Download the bans, the groups or the audit',
  level: 'manager',
  options: {
    what: choiceOption('What to export', { bans: 'Bans', groups: 'Groups', audit: 'Audit' }),
    format: choiceOption('The default is JSON', {
      json: 'JSON: everything, for another Gatehouse',
      csv: 'CSV: for a spreadsheet',
      cfg: 'Bans.cfg or Admins.cfg: for a game server',
    }).optional(),
  },
  async run({ app, actor, options: { what, format = 'json' } }) {
    const files = await exportFiles(app, actor, { what, format });
    const importable = what !== 'audit';
    return {
      text: lines(
        `📤 Here is the export of your ${what}${files.length > 1 ? `, in ${files.length} parts` : ''}.`,
        files.some(({ name }) => name.endsWith('.gz')) && 'It is large, so it is compressed with gzip.',
        importable && `\`/import\` reads ${files.length > 1 ? 'each part' : 'it'} as it is.`,
        what === 'bans' &&
          format === 'cfg' &&
          '⚠️ Bans.cfg has no scopes, so each ban in it holds wherever the file is used. JSON is the full copy.',
        what !== 'groups' &&
          format !== 'cfg' &&
          '-# It may hold staff notes and addresses, so keep it among staff.',
      ),
      files,
    };
  },
});
