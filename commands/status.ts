import { defineCommand } from '../src/discord/command.ts';
import { bold, lines, plain } from '../src/platform/markdown.ts';
import { plural } from '../src/platform/text.ts';
import { orgStatus } from '../src/sync/status.ts';
import { connectionLine, fetchLine, waitingLine } from './server/state.ts';

export const status = defineCommand({
  name: 'status',
  description: 'Show how each server stands, and the totals',
  level: 'viewer',
  async run({ app, actor }) {
    const { org, servers, totals, undelivered } = await orgStatus(app, actor);
    const counts = [
      plural(totals.activeBans, 'active ban'),
      plural(totals.pendingAppeals, 'pending appeal'),
      `${plural(totals.members, 'member')} in ${plural(totals.groups, 'group')}`,
      `${plural(totals.linked, 'member')} linked`,
    ];
    return {
      text: lines(
        `${bold(org.name)}${org.active ? '' : ' (⏸️ paused)'}: ${counts.join(', ')}.`,
        servers.flatMap((server) => [
          connectionLine(server),
          `-# ${waitingLine(server)} ${fetchLine(server) || ''}`.trimEnd(),
        ]),
        servers.length === 0 && 'There are no servers yet. `/server add` adds one.',
        !org.logChannelId &&
          '⚠️ There is no log channel, so nobody hears of failures. Choose one with `/setup`.',
        undelivered.error &&
          `⚠️ ${plural(undelivered.count, 'message')} not yet sent. ${plain(undelivered.error)}`,
      ),
    };
  },
});
