import { defineCommand } from '../../src/discord/command.ts';
import { flagOption, textOption } from '../../src/discord/options.ts';
import { lines } from '../../src/platform/markdown.ts';
import { listPlayers, type PlayerSummary } from '../../src/players/list.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';
import { lastSeen, playerLabel, showFromList } from './show.ts';

export const list = defineCommand({
  name: 'list',
  description: 'List and search the players that have been seen or linked',
  level: 'viewer',
  options: {
    search: textOption('Part of a name, or an id. Moderators can give an address or range').optional(),
    online: flagOption('Only those who are on a server now, or only those who are not').optional(),
    linked: flagOption('Only members with a linked account, or only the rest').optional(),
  },
  async run({ app, actor, options, answer }) {
    const { items, nextCursor } = await listPlayers(app, actor, {
      ...options,
      cursor: cursorOf(answer),
      limit: 10,
    });
    const choices = pageChoices(answer, nextCursor);
    if (items.length === 0)
      return { text: 'No players match. They are recorded when they join a server or `/link`.', choices };
    return {
      text: lines(items.map(playerLine)),
      choices,
      select: {
        action: showFromList.id,
        placeholder: 'Open a player',
        options: items.map((player) => ({ label: shortName(player), value: player.id })),
      },
    };
  },
});

function playerLine(player: PlayerSummary): string {
  const [account] = player.accounts;
  const state = account ? lastSeen(account) : 'no linked account';
  return `${account?.online ? '🟢' : '⚪'} ${playerLabel(player)}${state ? `, ${state}` : ''}`;
}

function shortName({ id, username, discordId, accounts: [account] }: PlayerSummary): string {
  return account?.name || username || account?.ids[0]?.value || discordId || id;
}
