import type { BanDetail } from '../../src/bans/detail.ts';
import { playerHistory } from '../../src/bans/history.ts';
import { defineAction } from '../../src/discord/command.ts';
import { lines, plain } from '../../src/platform/markdown.ts';
import { historyLine } from '../ban/card.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';
import { sanctionLine } from '../moderation/card.ts';

export const showHistory = defineAction({
  id: 'player-history',
  async run({ app, actor, answer, args: [player = ''] }) {
    const { items, nextCursor } = await playerHistory(app, actor, {
      player,
      cursor: cursorOf(answer),
      limit: 8,
    });
    return {
      text:
        lines(items.map(({ ban, sanction }) => (ban ? banLine(ban) : sanctionLine(sanction)))) ||
        'No bans, kicks or warnings.',
      choices: pageChoices(answer, nextCursor),
    };
  },
});

export function banLine(ban: BanDetail): string {
  return lines(
    `${ban.status === 'active' ? '⛔' : '⚪'} **#${ban.number}** ${ban.status}${ban.shadow ? ' shadow ban' : ''}: ${plain(ban.reason, 100)}`,
    `-# ${historyLine(ban)}`,
  );
}
