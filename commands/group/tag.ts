import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { flagOption, textOption } from '../../src/discord/options.ts';
import { bold, code, lines, plain } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import {
  createTag,
  deleteTag,
  listTags,
  renameTag,
  type TagSummary,
  tagGroup,
} from '../../src/whitelist/groups/tags.ts';
import { groupOption, matching } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';

const PAGE_SIZE = 8;
const tagOption = textOption('The tag', async (app, actor, typed) =>
  matching(
    (await listTags(app, actor)).map(({ name }) => name),
    typed,
  ),
);

const create = defineCommand({
  name: 'create',
  description: 'Make a tag: one list address for several groups',
  level: 'manager',
  options: { name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    const { name, listUrl } = await createTag(app, actor, options);
    return {
      text: lines(
        `✅ Made the tag ${bold(name)}. Put groups on its list with \`/group tag\`.`,
        code(listUrl),
      ),
    };
  },
});

const rename = defineCommand({
  name: 'rename',
  description: 'Rename a tag. Its list address keeps working',
  level: 'manager',
  options: { tag: tagOption, name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    const { name } = await renameTag(app, actor, options);
    return { text: `✅ The tag is now called ${bold(name)}. Its list address still works.` };
  },
});

const deleteCommand = defineCommand({
  name: 'delete',
  description: 'Delete a tag. Its groups stay',
  level: 'manager',
  options: { tag: tagOption },
  async run({ app, actor, options, confirmed }) {
    const { name } = await deleteTag(app, actor, { ...options, confirmed });
    return { text: `✅ Deleted the tag ${bold(name)}. Take its address off any server that reads it.` };
  },
});

function describe({ name, groups, listUrl }: TagSummary): string {
  return lines(
    `${bold(name)}: ${listOf(groups.map((group) => plain(group.name))) || 'no groups'}`,
    code(listUrl),
  );
}

const list = defineCommand({
  name: 'list',
  description: 'List the tags, with their groups and list addresses',
  level: 'viewer',
  async run({ app, actor, answer }) {
    const tags = await listTags(app, actor);
    const start = Number(cursorOf(answer) ?? 0);
    const end = start + PAGE_SIZE;
    return {
      text: lines(tags.slice(start, end).map(describe)) || 'There are no tags yet. `/tag create` makes one.',
      choices: pageChoices(answer, end < tags.length ? String(end) : null),
    };
  },
});

export const tag = defineGroup('tag', 'Tags, each a list of several groups', [
  create,
  rename,
  deleteCommand,
  list,
]);

export const tagGroupCommand = defineCommand({
  name: 'tag',
  description: "Put a group on a tag's list, or take it off",
  level: 'manager',
  options: {
    group: groupOption(),
    tag: tagOption,
    remove: flagOption('Take the tag off the group').optional(),
  },
  async run({ app, actor, options }) {
    const { groupName, tag: tagged, changed } = await tagGroup(app, actor, options);
    const [done, same] = options.remove ? ['is no longer on', 'was not on'] : ['is now on', 'was already on'];
    const outcome = changed ? `✅ ${bold(groupName)} ${done}` : `ℹ️ ${bold(groupName)} ${same}`;
    return { text: lines(`${outcome} the list of ${bold(tagged.name)}.`, code(tagged.listUrl)) };
  },
});
