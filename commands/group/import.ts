import { defineCommand } from '../../src/discord/command.ts';
import { flagOption, textOption } from '../../src/discord/options.ts';
import { bold, lines, plain } from '../../src/platform/markdown.ts';
import { plural } from '../../src/platform/text.ts';
import { remoteOf, sizeOf } from '../../src/whitelist/groups/wording.ts';
import { importGroup, stopImport } from '../../src/whitelist/remote/follow.ts';
import { groupOption } from '../common/options.ts';

export const importCommand = defineCommand({
  name: 'import',
  description: "Fill a group from another community's admin list, and keep it in step",
  level: 'group',
  options: {
    group: groupOption(),
    url: textOption("The list's address. Leave out to fetch the present one now").optional(),
    'remote-group': textOption('Take only this group of the list').optional(),
    stop: flagOption('Stop following, and remove the members that the list brought').optional(),
  },
  async run({ app, actor, options: { group: name, url, 'remote-group': remoteGroup, stop }, confirmed }) {
    if (stop) {
      const stopped = await stopImport(app, actor, { group: name, confirmed });
      return {
        text: `✅ ${bold(stopped.name)} no longer follows a list. Removed the ${plural(stopped.removed, 'member')} who came from it.`,
      };
    }
    const { group, added, removed, skipped } = await importGroup(app, actor, {
      group: name,
      url,
      remoteGroup,
      confirmed,
    });
    return {
      text: lines(
        `✅ ${bold(group.name)} follows ${remoteOf(group)}: ${added} added, ${removed} removed. Now: ${sizeOf(group)}.`,
        group.importError && `⚠️ ${plain(group.importError)}`,
        skipped > 0 &&
          `⚠️ ${plural(skipped, 'line')} of the list had a fault. Its owner can find them with \`gatehouse inspect\`.`,
        "It is fetched every 15 minutes. Members get this group's permissions, never the list's.",
      ),
    };
  },
});
