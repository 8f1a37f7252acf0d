import { showAppellant } from '../../src/bans/appeals/appellant.ts';
import { checkDecidable, DECISION_LENGTH, decideAppeal } from '../../src/bans/appeals/decide.ts';
import { appealMessage, appealOutcome } from '../../src/bans/appeals/message.ts';
import { type Appeal, getAppeal, listAppeals } from '../../src/bans/appeals/queries.ts';
import { defineAction, defineCommand } from '../../src/discord/command.ts';
import { choiceOption } from '../../src/discord/options.ts';
import type { Field } from '../../src/discord/reply.ts';
import { lines, plain, relative } from '../../src/platform/markdown.ts';
import { oneLine } from '../../src/platform/text.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';

const describe = (appeal: Appeal): string =>
  lines(
    `📨 ${showAppellant(appeal)} against ban #${appeal.ban.number}, ${relative(appeal.createdAt)}: ${plain(appeal.text, 150)}`,
    appealOutcome(appeal),
  );

export const appeals = defineCommand({
  name: 'appeals',
  description: 'List appeals, and open one to decide it',
  level: 'viewer',
  options: {
    status: choiceOption('Pending ones if left out', {
      pending: 'pending',
      approved: 'approved',
      reduced: 'reduced',
      rejected: 'rejected',
      closed: 'closed because the ban ended',
      all: 'all',
    }).optional(),
  },
  async run({ app, actor, options: { status = 'pending' }, answer }) {
    const { items, nextCursor } = await listAppeals(app, actor, {
      status,
      cursor: cursorOf(answer),
      limit: 5,
    });
    if (items.length === 0) return { text: `There are no ${status === 'all' ? '' : `${status} `}appeals.` };
    const options = items.map(({ id, ban, text }) => ({
      label: `Against ban #${ban.number}`,
      description: oneLine(text),
      value: id,
    }));
    return {
      text: items.map(describe).join('\n\n'),
      choices: pageChoices(answer, nextCursor),
      select: { action: 'appeal-show', placeholder: 'Open an appeal', options },
    };
  },
});

export const showAppeal = defineAction({
  id: 'appeal-show',
  run: async ({ app, actor, values: [appealId = ''] }) =>
    appealMessage(await getAppeal(app, actor, { appealId })),
});

const REASON: Field = {
  id: 'reason',
  label: 'Reason',
  hint: 'The player sees this.',
  long: true,
  max: DECISION_LENGTH,
};
const LENGTH: Field = { id: 'duration', label: 'New length, from now', hint: 'Such as 12h or 3d.', max: 50 };
const TITLES = { approve: 'Approve, and lift', reduce: 'Reduce', reject: 'Reject the appeal of' };

export const decideFromButton = defineAction({
  id: 'appeal-decide',
  update: true,
  async run({ app, actor, form, args: [appealId = '', pressed] }) {
    const decision = pressed === 'approve' || pressed === 'reduce' ? pressed : 'reject';
    if (form)
      return appealMessage(
        await decideAppeal(app, actor, {
          appealId,
          decision,
          reason: form.reason ?? '',
          duration: form.duration,
        }),
      );
    const { ban } = await checkDecidable(app, actor, appealId);
    return {
      title: `${TITLES[decision]} ban #${ban.number}`,
      fields: decision === 'reduce' ? [LENGTH, REASON] : [REASON],
    };
  },
});
