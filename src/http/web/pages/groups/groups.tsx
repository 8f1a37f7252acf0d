import { atLeast } from '../../../../access/levels.ts';
import { createGroup } from '../../../../whitelist/groups/create.ts';
import { deleteGroup, editGroup } from '../../../../whitelist/groups/edit.ts';
import { listMembers } from '../../../../whitelist/groups/member-list.ts';
import { type GroupDetail, showGroup } from '../../../../whitelist/groups/summary.ts';
import { checkGroupRight, visibleGroups } from '../../../../whitelist/groups/visible.ts';
import { grantsOf, sizeOf } from '../../../../whitelist/groups/wording.ts';
import { Badge, Card, Columns, Empty, Facts, Notice, Tabs } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { ActionButton, Checkbox, Field, FoldedForm } from '../../kit/form.tsx';
import { PAGE_SIZE, Pager, Results, Search, Table } from '../../kit/table.tsx';
import { defineForm, definePage } from '../../route.ts';
import { type Names, namesOf } from '../common/people.ts';
import { groupPath, MemberTable, memberRoutes } from './members.tsx';

const PATH = '/app/groups';

const VIEWS = [
  {
    state: 'seated',
    label: 'Members',
    none: 'Nobody is in it',
    hint: 'Add members by hand, or have a manager link a role with /group-link.',
  },
  {
    state: 'waiting',
    label: 'Queue',
    none: 'Nobody is waiting',
    hint: 'When the group is full, people wait here, longest first.',
  },
  {
    state: 'expired',
    label: 'Ended',
    none: 'Nobody has run out',
    hint: 'Members whose time is up show here.',
  },
] as const;

const list = definePage(PATH, 'member', async ({ app, actor, level }) => ({
  title: 'Groups',
  lead: "A group gives its members a place on the servers' whitelists.",
  body: (
    <>
      <Card>
        <Table
          rows={await visibleGroups(app, actor)}
          empty={<Empty title="No groups yet">A manager can make one here, or with /group create.</Empty>}
          columns={[
            {
              label: 'Group',
              kind: 'title',
              cell: (group) => [
                <a href={groupPath(group)}>{group.name}</a>,
                !group.active && [' ', <Badge tone="warn">Paused</Badge>],
                group.importError && [' ', <Badge tone="bad">Remote list failing</Badge>],
              ],
            },
            { label: 'Size', cell: sizeOf },
            { label: 'Grants', cell: grantsOf },
            { label: 'Where', cell: ({ scope }) => scope ?? 'Every server' },
          ]}
        />
      </Card>
      {atLeast(level, 'manager') && (
        <Card>
          <FoldedForm summary="Make a group" action={PATH} submit="Make group" inline>
            <Field name="name" label="Name" required />
          </FoldedForm>
        </Card>
      )}
    </>
  ),
}));

function About({ group, names, owns }: { group: GroupDetail; names: Names; owns: boolean }) {
  const manages = useLevel('manager');
  const runner = (id: string): string =>
    `${names(id)}${group.powerless.includes(id) ? ' (no rights now)' : ''}`;
  return (
    <Card title="About">
      {group.importError && <Notice tone="bad">{group.importError}</Notice>}
      <Facts
        items={[
          ['Note', group.note],
          ['Grants', grantsOf(group)],
          ['Where', group.scope ?? 'Every server'],
          ['Owner', group.ownerId && runner(group.ownerId)],
          ['Moderators', group.moderators.map(({ discordId }) => runner(discordId)).join(', ')],
          ['Roles', group.roleIds.join(', ')],
          ['Tags', group.tags.map(({ name }) => name).join(', ')],
          ['Follows', group.importHost],
          ['List', <code>{group.listUrl}</code>],
        ]}
      />
      {owns && (
        <FoldedForm
          summary="Rename, or change the note"
          action={`${groupPath(group)}/name`}
          submit="Save name and note"
        >
          <Field name="name" label="Name" value={group.name} required />
          <Field name="note" label="Note" value={group.note} rows={2} />
        </FoldedForm>
      )}
      {manages && (
        <FoldedForm
          summary="Change slots and rights"
          action={`${groupPath(group)}/terms`}
          submit="Save slots and rights"
        >
          <Field name="slots" label="Slots" type="number" value={group.slots} hint="Empty is no limit." />
          <Field
            name="scope"
            label="Where"
            value={group.scope}
            hint="A server, game or label. Empty is every server."
          />
          <Field
            name="permissions"
            label="Grants"
            value={group.permissions.join(', ') || 'none'}
            hint="Such as reserve, kick. Or none."
            required
          />
          <Checkbox
            name="paused"
            label="Paused"
            checked={!group.active}
            hint="It keeps its members, but gives them nothing."
          />
        </FoldedForm>
      )}
      {manages && <ActionButton action={`${groupPath(group)}/delete`} label="Delete group" />}
    </Card>
  );
}

const one = definePage(`${PATH}/:groupId`, 'member', async (visit) => {
  const { app, actor, param, query } = visit;
  const { id, rights } = await checkGroupRight(app, actor, { group: param('groupId'), right: 'see' });
  const group = await showGroup(app, actor, { group: id });
  const text = query('q');
  const shown = VIEWS.find(({ state }) => state === query('show')) ?? VIEWS[0];
  const page = await listMembers(app, actor, {
    group: id,
    state: shown.state,
    text,
    cursor: query('cursor'),
    limit: PAGE_SIZE,
  });
  const names = await namesOf(visit, [group.ownerId, ...group.moderators.map(({ discordId }) => discordId)]);
  const runs = rights.includes('members');
  const tabs = VIEWS.map(({ state, label }) => ({
    label,
    href: `${groupPath(group)}?show=${state}`,
    current: state === shown.state,
  }));
  const empty = text ? (
    <Empty title="Nobody here matches">Try a whole id, or part of a name.</Empty>
  ) : (
    <Empty title={shown.none}>{shown.hint}</Empty>
  );
  return {
    title: group.name,
    lead: [sizeOf(group), !group.active && [' ', <Badge tone="warn">Paused</Badge>]],
    back: { label: 'Groups', href: PATH },
    actions: runs && (
      <a class="button primary" href={`${groupPath(group)}/add`}>
        Add members
      </a>
    ),
    body: (
      <Columns side={<About group={group} names={names} owns={rights.includes('own')} />}>
        <Tabs label="Which members" tabs={tabs} />
        <Search label="Name or id">
          <input type="hidden" name="show" value={shown.state} />
        </Search>
        <Results>
          <Card>
            <MemberTable group={group} members={page.items} runs={runs} empty={empty} />
          </Card>
          <Pager next={page.nextCursor} />
        </Results>
      </Columns>
    ),
  };
});

const create = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const group = await createGroup(app, actor, { name: form.text('name') });
  return { to: groupPath(group), notice: `Made ${group.name}. Its members get a reserved slot.` };
});

const rename = defineForm(`${PATH}/:groupId/name`, 'member', async ({ app, actor, param }, form) => {
  await editGroup(app, actor, { group: param('groupId'), name: form.text('name'), note: form.text('note') });
  return { notice: 'Saved.' };
});

const setTerms = defineForm(`${PATH}/:groupId/terms`, 'manager', async ({ app, actor, param }, form) => {
  const before = await showGroup(app, actor, { group: param('groupId') });
  const [scope, permissions] = [form.optional('scope') ?? null, form.text('permissions')];
  // Giving the permissions again would ask about them again, and a scope may have outlived its server.
  const group = await editGroup(app, actor, {
    group: before.id,
    slots: form.integer('slots') ?? null,
    scope: scope === before.scope ? undefined : scope,
    permissions: permissions === before.permissions.join(', ') ? undefined : permissions,
    active: !form.flag('paused'),
    confirmed: form.confirmed,
  });
  return { notice: `Saved. It has ${sizeOf(group)}.` };
});

const remove = defineForm(`${PATH}/:groupId/delete`, 'manager', async ({ app, actor, param }, form) => {
  const { name } = await deleteGroup(app, actor, { group: param('groupId'), confirmed: form.confirmed });
  return { to: PATH, notice: `Deleted ${name}.` };
});

export const groupRoutes = [list, one, create, rename, setTerms, remove, ...memberRoutes];
