import { ladderFault } from '../../src/bans/ladder.ts';
import { deleteTemplate, listTemplates, saveTemplate, type Template } from '../../src/bans/templates.ts';
import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import { bold, lines, plain } from '../../src/platform/markdown.ts';
import { reasonOption } from './reason.ts';

const describe = ({ reason, ladder }: Template): string => {
  const fault = ladderFault(ladder);
  return lines(`${bold(reason)}: ${plain(ladder.join(', then '))}`, fault && `⚠️ ${plain(fault)}`);
};

const set = defineCommand({
  name: 'set',
  description: 'Keep a common reason, with a longer ban for each repeat',
  level: 'manager',
  options: {
    reason: reasonOption('Such as: Teamkilling'),
    ladder: textOption(
      'The first step, the second and so on, such as: 1d, 7d, permanent. Or: warn, kick, 1d',
    ),
  },
  async run({ app, actor, options, confirmed }) {
    const saved = await saveTemplate(app, actor, { ...options, confirmed });
    return {
      text: `✅ ${describe(saved)}\nGive this reason to \`/ban\` with no duration, and the player's record picks the step.`,
    };
  },
});

const remove = defineCommand({
  name: 'delete',
  description: 'Drop a template. Bans that used it stay',
  level: 'manager',
  options: { reason: reasonOption('The template') },
  async run({ app, actor, options }) {
    return { text: `✅ Deleted the template ${bold((await deleteTemplate(app, actor, options)).reason)}.` };
  },
});

const list = defineCommand({
  name: 'list',
  description: 'Show the templates',
  level: 'viewer',
  async run({ app, actor }) {
    return {
      text:
        lines((await listTemplates(app, actor)).map(describe)) ||
        'There are no templates yet. `/template set` makes one.',
    };
  },
});

export const template = defineGroup('template', 'Common ban reasons', [set, remove, list]);
