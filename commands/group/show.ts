import type { MembershipSource } from '../../src/db/tables/groups.ts';
import { defineCommand } from '../../src/discord/command.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import {
  bold,
  code,
  lines,
  plain,
  quote,
  relative,
  roleMention,
  userMention,
} from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import { type GroupMember, listMembers } from '../../src/whitelist/groups/member-list.ts';
import { powersIn } from '../../src/whitelist/groups/openings.ts';
import { type GroupDetail, showGroup } from '../../src/whitelist/groups/summary.ts';
import { grantsOf, OBSTACLES, remoteOf, sizeOf } from '../../src/whitelist/groups/wording.ts';
import { groupOption } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';

const PAGE_SIZE = 15;
const QUEUE_SHOWN = 5;
const SOURCES: Record<MembershipSource, string> = {
  role: 'role',
  manual: 'by hand',
  import: 'remote list',
  seeding: 'seeding',
};

export const show = defineCommand({
  name: 'show',
  description: 'Show a group, its members and who waits',
  level: 'group',
  options: { group: groupOption() },
  async run({ app, actor, options, answer }) {
    const group = await showGroup(app, actor, options);
    const cursor = cursorOf(answer);
    const page = await listMembers(app, actor, { group: group.id, cursor, limit: PAGE_SIZE });
    const queue = await listMembers(app, actor, { group: group.id, state: 'waiting', limit: QUEUE_SHOWN });
    const next = [...new Map(queue.items.map((member) => [member.playerId, nameOf(member)])).values()];
    return {
      text: lines(
        `${bold(group.name)}: ${sizeOf(group)}${group.active ? '' : ' · ⏸️ paused'}`,
        !cursor && settingsOf(group),
        next.length > 0 && `Next in line: ${next.join(', ')}${queue.nextCursor ? ', …' : ''}`,
        '',
        lines(page.items.map(memberLine)) || 'Nobody is in it. `/group add` or `/group-link` fills it.',
      ),
      choices: pageChoices(answer, page.nextCursor),
    };
  },
});

function settingsOf(group: GroupDetail): string {
  const { roleIds, tags, moderators, importFetchedAt, importError } = group;
  const helpers = moderators.map(
    ({ discordId, rights }) => `${userMention(discordId)} (${rights.join(', ')})`,
  );
  return lines(
    group.note ? quote(group.note) : undefined,
    `Grants ${grantsOf(group)} on ${group.scope ? plain(group.scope) : 'every server'}`,
    group.openings.length > 0 &&
      powersIn(group.permissions).length > 0 &&
      '⚠️ People who are not managers decide who gets these.',
    group.ownerId && `Owner: ${userMention(group.ownerId)}`,
    helpers.length > 0 && `Moderators: ${listOf(helpers)}`,
    group.powerless.length > 0 &&
      `⏸️ No rights now for ${listOf(group.powerless.map(userMention))}: banned, or given by someone who lost theirs.`,
    roleIds.length > 0 && `Roles: ${listOf(roleIds.map(roleMention))}`,
    tags.length > 0 && `Tags: ${listOf(tags.map(({ name }) => plain(name)))}`,
    group.importHost &&
      `Follows ${remoteOf(group)}${importFetchedAt ? `, last read ${relative(importFetchedAt)}` : ''}`,
    importError && `⚠️ ${plain(importError)}`,
    `List: ${code(group.listUrl)}`,
  );
}

function nameOf({ discordId, name, ids: [id] }: GroupMember): string {
  if (discordId) return userMention(discordId);
  return [id && showIdentifier(id), plain(name, 24)].filter(Boolean).join(' ');
}

function memberLine(member: GroupMember): string {
  const { source, expiresAt, obstacle, state } = member;
  // A pause is in the heading, and need not be on every line.
  const shown = state === 'waiting' ? state : obstacle !== 'group_paused' && obstacle;
  const facts = [
    nameOf(member),
    SOURCES[source],
    expiresAt && `ends ${relative(expiresAt)}`,
    shown && OBSTACLES[shown],
  ];
  return `- ${facts.filter(Boolean).join(' · ')}`;
}
