import { defineCommand } from '../src/discord/command.ts';
import { textOption, userOption } from '../src/discord/options.ts';
import { showIdentifier } from '../src/identifiers/show.ts';
import { type AuditRow, auditActions, listAudit } from '../src/orgs/audit/list.ts';
import type { Part } from '../src/orgs/audit/parts.ts';
import { tellAudit } from '../src/orgs/audit/tell.ts';
import { askAboutFewM } from '../src/platform/duration.ts';
import {
  bold,
  channelMention,
  dateTime,
  lines,
  plain,
  roleMention,
  userMention,
} from '../src/platform/markdown.ts';
import { matching, playerOption } from './common/options.ts';
import { cursorOf, pageChoices } from './common/paging.ts';

/** The longest message that Discord takes. */
const MESSAGE_LENGTH = 4_000;

export const audit = defineCommand({
  name: 'audit',
  description: 'Show who changed what, and when',
  level: 'viewer',
  options: {
    actor: userOption('Only what this person did').optional(),
    action: textOption(
      'Only this action, or those that start so, such as ban or unban',
      async (app, actor, typed) => matching(await auditActions(app, actor), typed),
    ).optional(),
    player: playerOption('Only what concerns this player').optional(),
    since: textOption('From this long ago (7d), or this date').optional(),
    until: textOption('Up to this long ago (1d), or this date').optional(),
  },
  async run({ app, actor, options, answer }) {
    askAboutFewM(options.since, 'since');
    askAboutFewM(options.until, 'until');
    const { items, nextCursor } = await listAudit(app, actor, {
      ...options,
      action: options.action?.replace(/^\s*unban\w*\s*$/i, 'ban_deleted'),
      actorId: options.actor?.id,
      cursor: cursorOf(answer),
      limit: 8,
    });
    return {
      text: lines(items.map(auditLine)) || 'Nothing in the audit matches.',
      choices: pageChoices(answer, nextCursor),
    };
  },
});

export function auditLine(row: AuditRow): string {
  const { sentence, details } = tellAudit(row);
  return lines(
    `${dateTime(row.createdAt)} ${sentence.map(draw).join('')}`,
    details.length > 0 && `-# ${details.map(draw).join('')}`,
  );
}

function draw(part: Part): string {
  if (typeof part === 'string') return part;
  switch (part.kind) {
    case 'name':
      return bold(part.text);
    case 'text':
      return plain(part.text, part.whole ? MESSAGE_LENGTH : 200);
    case 'player':
      return showIdentifier(part.identifier);
    case 'ban':
      return `#${part.number}`;
    case 'time':
      return dateTime(part.at);
    default:
      return { user: userMention, role: roleMention, channel: channelMention }[part.kind](part.id);
  }
}
