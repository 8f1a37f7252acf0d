import type { BanDetail } from '../../src/bans/detail.ts';
import { type Listed, listAllBans, type ServerOnlyDetail } from '../../src/bans/list.ts';
import { entryLine, entryLines, nowhereLine, unenforcedLine } from '../../src/bans/state-lines.ts';
import { serverOnlyLength } from '../../src/bans/wording.ts';
import { defineCommand } from '../../src/discord/command.ts';
import { choiceOption } from '../../src/discord/options.ts';
import { EMBED_LIMIT } from '../../src/discord/payload.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { bold, lines, plain } from '../../src/platform/markdown.ts';
import type { Page } from '../../src/platform/page.ts';
import { oneLine } from '../../src/platform/text.ts';
import { playerOption, serverOption } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';
import { historyLine, subjectOf } from './card.ts';

const PAGE_SIZE = 5;
/** Past this many servers, those that stand the same way share a line. */
const SERVERS_ONE_BY_ONE = 3;

export const bans = defineCommand({
  name: 'bans',
  description: 'List bans, and how each stands on each server',
  level: 'viewer',
  options: {
    player: playerOption("Only this player's, with their history").optional(),
    status: choiceOption('Active ones if left out, or all for one player', {
      active: 'active',
      expired: 'expired',
      lifted: 'lifted',
      waiting: 'waiting for a server',
      all: 'all',
    }).optional(),
    server: serverOption("Only this server's, with those made in the game").optional(),
  },
  async run({ app, actor, options, answer }) {
    const status = options.status ?? (options.player ? 'all' : 'active');
    const { items, nextCursor } = await pageThatFits((limit) =>
      listAllBans(app, actor, { ...options, status, cursor: cursorOf(answer), limit }),
    );
    if (items.length === 0)
      return {
        text:
          status === 'all'
            ? 'No bans match.'
            : `No ${status} bans match. \`status:all\` shows the others too.`,
        choices: pageChoices(answer, null),
      };
    const listed = items.flatMap(({ ban }) => ban ?? []);
    const openable = listed.map((ban) => ({
      label: `#${ban.number} ${oneLine(ban.playerName ?? (ban.identifierType === 'discord_id' ? 'A Discord member' : ban.identifierValue))}`,
      description: oneLine(ban.reason),
      value: ban.id,
    }));
    return {
      text: pageText(items),
      choices: pageChoices(answer, nextCursor),
      select:
        listed.length > 0 ? { action: 'ban-show', placeholder: 'Open a ban', options: openable } : undefined,
    };
  },
});

/** With many servers a page holds fewer bans, so that none spills into a file. */
async function pageThatFits(list: (limit: number) => Promise<Page<Listed>>): Promise<Page<Listed>> {
  const page = await list(PAGE_SIZE);
  let limit = page.items.length;
  while (limit > 1 && pageText(page.items.slice(0, limit)).length > EMBED_LIMIT) limit -= 1;
  return limit === page.items.length ? page : list(limit);
}

const pageText = (items: Listed[]): string => items.map(describe).join('\n\n');

function describe({ ban, serverOnly }: Listed): string {
  return ban ? describeBan(ban) : describeServerOnly(serverOnly);
}

function describeBan(ban: BanDetail): string {
  return lines(
    `${ban.status === 'active' ? '⛔' : '⚪'} **#${ban.number}** ${subjectOf(ban)}, ${ban.status}${ban.shadow ? ' shadow ban' : ''}: ${plain(ban.reason, 150)}`,
    historyLine(ban),
    entryLines(ban.entries, SERVERS_ONE_BY_ONE),
    unenforcedLine(ban),
    nowhereLine(ban),
  );
}

function describeServerOnly(ban: ServerOnlyDetail): string {
  const subject = ban.playerName
    ? `${bold(ban.playerName)} (${showIdentifier(ban.identifier)})`
    : showIdentifier(ban.identifier);
  return lines(
    `🎮 ${subject}, server-only: ${plain(ban.reason || 'no reason given', 150)}`,
    `Only on ${bold(ban.serverName)}, ${serverOnlyLength(ban)}`,
    ban.syncStatus !== 'synced' && entryLine(ban.state),
  );
}
