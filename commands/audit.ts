import { defineCommand } from '../src/discord/command.ts';
import { textOption, userOption } from '../src/discord/options.ts';
import { IDENTIFIER_TYPES } from '../src/identifiers/parse.ts';
import { showIdentifier } from '../src/identifiers/show.ts';
import { type AuditRow, auditActions, listAudit } from '../src/orgs/audit/list.ts';
import { askAboutFewM } from '../src/platform/duration.ts';
import { bold, code, dateTime, lines, plain, roleMention, userMention } from '../src/platform/markdown.ts';
import { matching, playerOption } from './common/options.ts';
import { cursorOf, pageChoices } from './common/paging.ts';

/** A deleted message is nowhere else to be read, so it is shown whole. */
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
  const nameless = row.source === 'system' ? 'Gatehouse' : 'A forgotten member';
  const person = row.actorId ? userMention(row.actorId) : nameless;
  const who = row.apiKeyName
    ? `API key ${bold(row.apiKeyName)}${row.address ? ` from ${plain(row.address)}` : ''}`
    : person;
  const { identifierType, identifierValue, number, ...rest } = row.details;
  const type = IDENTIFIER_TYPES.find((each) => each === identifierType);
  const about = [
    typeof number === 'number' && `#${number}`,
    typeof identifierValue === 'string' &&
      (type ? showIdentifier({ type, value: identifierValue }) : code(identifierValue)),
    row.resourceType === 'staff' && (rest.kind === 'role' ? roleMention : userMention)(row.resourceId),
  ].filter(Boolean);
  const details = describe(rest);
  return lines(
    [dateTime(row.createdAt), who, code(row.action), ...about].join(' '),
    details ? `-# ${details}` : undefined,
  );
}

function describe(details: object): string {
  return Object.entries(details)
    .sort(([a], [b]) => Number(a === 'before') - Number(b === 'before'))
    .filter(
      ([, value]) => value !== undefined && value !== '' && !(Array.isArray(value) && value.length === 0),
    )
    .filter(([key, value]) => (value !== null && value !== false) || key === 'expiresAt' || key === 'active')
    .map(
      ([key, value]) =>
        `${key.replace(/Id(s?)$/, '$1').replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}: ${show(key, value)}`,
    )
    .join(' · ');
}

function show(key: string, value: unknown): string {
  if (value === null) return 'never';
  if (typeof value === 'string' && /^\d+$/.test(value)) {
    if (/^(discord|owner|author|guildOwner)Id$/.test(key)) return userMention(value);
    if (key === 'roleId') return roleMention(value);
    if (/channelId$/i.test(key)) return `<#${value}>`;
  }
  if (Array.isArray(value) && /roleIds$/i.test(key)) return value.map(String).map(roleMention).join(', ');
  if (typeof value === 'string' && key.endsWith('At') && Date.parse(value)) return dateTime(new Date(value));
  if (typeof value === 'object' && !Array.isArray(value)) return `(${describe(value)})`;
  return plain(
    Array.isArray(value) ? value.join(', ') : String(value),
    key === 'text' ? MESSAGE_LENGTH : 200,
  );
}
