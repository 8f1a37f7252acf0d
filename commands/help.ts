import { view } from '../src/access/change.ts';
import { atLeast } from '../src/access/levels.ts';
import { type Command, defineCommand } from '../src/discord/command.ts';
import { lines } from '../src/platform/markdown.ts';
import { suggestGroups } from '../src/whitelist/groups/suggest.ts';

export const help = defineCommand({
  name: 'help',
  description: 'Show the commands that you may use',
  level: 'member',
  async run({ app, actor, registry }) {
    const { level } = await view(app, actor, 'member');
    const runsGroup =
      atLeast(level, 'manager') || (await suggestGroups(app, actor, { run: true })).length > 0;
    const allowed = ({ level: needed }: Command): boolean => {
      if (needed === 'viewer or group') return runsGroup || atLeast(level, 'viewer');
      return needed === 'group' ? runsGroup : atLeast(level, needed);
    };
    const entries = registry.commands.map((entry) => {
      if (entry.kind !== 'group') {
        const name =
          entry.kind === 'slash' ? `\`/${entry.name}\`` : `**${entry.name}**, in a ${entry.kind}'s Apps menu`;
        return allowed(entry) && `${name}: ${entry.description}`;
      }
      const names = entry.commands.filter(allowed).map(({ name }) => name);
      return names.length > 0 && `\`/${entry.name}\` ${names.join(', ')}: ${entry.description}`;
    });
    return {
      text: lines(
        `Your level here is **${level === 'admin' ? 'instance admin' : level}**. You may use:`,
        entries,
      ),
    };
  },
});
