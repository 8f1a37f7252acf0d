import { bold } from '../../src/core/markdown.ts';
import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import { createGroup } from '../../src/groups/create.ts';

const create = defineCommand({
  name: 'create',
  description: 'Make a group. Its members get a reserved slot',
  level: 'manager',
  options: { name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    const { name } = await createGroup(app, actor, options);
    return {
      text: `✅ Made ${bold(name)}. Its members get a reserved slot. Fill it from a role with \`/group-link\`, or by hand with \`/group add\`.`,
    };
  },
});

export const group = defineGroup('group', 'Whitelist groups', [create]);
