import { atLeast } from '../../../../access/levels.ts';
import type { GroupDetail } from '../../../../whitelist/groups/summary.ts';
import {
  createTag,
  deleteTag,
  listTags,
  renameTag,
  type TagSummary,
  tagGroup,
} from '../../../../whitelist/groups/tags.ts';
import { Card, Empty, Facts, Rows } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { ActionButton, Field, FoldedForm, Form, Select } from '../../kit/form.tsx';
import { defineForm } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { defineGroupsPage, GROUPS, groupPath } from './frame.tsx';

const PATH = `${GROUPS}/tags`;
const ABOUT = 'A tag is one list address for several groups, to give to another community.';

function Tag({ tag: { id, name, groups, listUrl } }: { tag: TagSummary }) {
  const manages = useLevel('manager');
  const links = groups.map((group, at) => [at > 0 && ', ', <a href={groupPath(group)}>{group.name}</a>]);
  const remove = (
    <ActionButton action={`${PATH}/delete`} id={`delete-${id}`} values={{ tag: id }} label="Delete" />
  );
  return (
    <Card title={name} aside={manages && remove}>
      <Facts
        items={[
          ['Groups', links.length > 0 ? links : "None yet. Add the tag in a group's settings."],
          ['List', <code>{listUrl}</code>],
        ]}
      />
      {manages && (
        <FoldedForm
          summary="Rename it"
          action={`${PATH}/rename`}
          id={id}
          values={{ tag: id }}
          submit="Rename"
        >
          <Field name="name" label="Name" value={name} hint="Its list address keeps working." required />
        </FoldedForm>
      )}
    </Card>
  );
}

const page = defineGroupsPage(PATH, 'viewer', async ({ app, actor, level }) => {
  const tags = await listTags(app, actor);
  return (
    <div class="halves">
      <div class="stack">
        {tags.map((tag) => (
          <Tag tag={tag} />
        ))}
        {tags.length === 0 && (
          <Card>
            <Empty title="No tags yet">{ABOUT}</Empty>
          </Card>
        )}
      </div>
      {atLeast(level, 'manager') && (
        <div class="stack">
          <Card title="Make a tag">
            <Form action={PATH} submit="Make tag">
              <Field name="name" label="Name" hint="Such as Partners." required />
            </Form>
          </Card>
        </div>
      )}
    </div>
  );
});

/** The card for one group's settings. */
export function GroupTags({ group, tags }: { group: GroupDetail; tags: TagSummary[] }) {
  const path = `${groupPath(group)}/tags`;
  const others = tags.filter(({ id }) => !group.tags.some((tag) => tag.id === id));
  return (
    <Card title="Tags" aside={<a href={PATH}>All tags</a>}>
      <p class="soft">{ABOUT}</p>
      <Rows items={group.tags}>
        {({ id, name }) => [
          <span>{name}</span>,
          <ActionButton action={path} id={id} values={{ tag: id, remove: 'yes' }} label="Take off" />,
        ]}
      </Rows>
      {others.length > 0 && (
        <Form action={path} submit="Add tag" tone="plain" inline>
          <Select name="tag" label="Tag" options={others.map(({ id, name }) => [id, name])} />
        </Form>
      )}
    </Card>
  );
}

const create = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const { name } = await createTag(app, actor, { name: form.text('name') }).catch(conflictIn('name'));
  return { to: PATH, notice: `Made the tag ${name}.` };
});

const rename = defineForm(`${PATH}/rename`, 'manager', async ({ app, actor }, form) => {
  const tag = form.text('tag');
  const stored = (await listTags(app, actor)).find(({ id }) => id === tag)?.name;
  const input = { tag, name: form.editedText('name', stored) ?? stored ?? '' };
  const { name } = await renameTag(app, actor, input).catch(conflictIn('name'));
  return { to: PATH, notice: `The tag is called ${name}.` };
});

const remove = defineForm(`${PATH}/delete`, 'manager', async ({ app, actor }, form) => {
  const { name } = await deleteTag(app, actor, { tag: form.text('tag'), confirmed: form.confirmed });
  return { to: PATH, notice: `Deleted the tag ${name}. Take its address off any server that reads it.` };
});

const apply = defineForm(`${GROUPS}/:groupId/tags`, 'manager', async ({ app, actor, param }, form) => {
  const input = { group: param('groupId'), tag: form.text('tag'), remove: form.flag('remove') };
  const { groupName, tag } = await tagGroup(app, actor, input);
  return { notice: `${groupName} is ${input.remove ? 'off' : 'on'} the list of ${tag.name}.` };
});

export const tagRoutes = [page, create, rename, remove, apply];
