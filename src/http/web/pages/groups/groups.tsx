import { atLeast } from '../../../../access/levels.ts';
import { createGroup } from '../../../../whitelist/groups/create.ts';
import { listMembers } from '../../../../whitelist/groups/member-list.ts';
import { type GroupDetail, showGroup } from '../../../../whitelist/groups/summary.ts';
import { checkGroupRight, visibleGroups } from '../../../../whitelist/groups/visible.ts';
import { grantsOf, sizeOf } from '../../../../whitelist/groups/wording.ts';
import { Badge, Card, Columns, Empty, Facts, Notice, Tabs } from '../../kit/blocks.tsx';
import { Field, FoldedForm } from '../../kit/form.tsx';
import { PAGE_SIZE, Pager, Results, Search, Table } from '../../kit/table.tsx';
import { defineForm, definePage } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { type Guild, guildOf } from '../common/guild.ts';
import type { Names } from '../common/people.ts';
import { defineGroupsPage, GROUPS, groupPath } from './frame.tsx';
import { MemberTable } from './members.tsx';
import { namesOfRunners, runnerName } from './runners.tsx';

const VIEWS = [
  {
    state: 'seated',
    label: 'Members',
    none: 'Nobody is in it',
    hint: 'Add members by hand, or fill it from a role or a remote list in its settings.',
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

const list = defineGroupsPage(GROUPS, 'member', async (visit) => {
  const { role } = await guildOf(visit);
  return (
    <Card>
      <Table
        rows={await visibleGroups(visit.app, visit.actor)}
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
          { label: 'Roles', cell: ({ roleIds }) => roleIds.map(role.name).join(', ') },
          { label: 'Grants', cell: grantsOf },
          { label: 'Where', cell: ({ scope }) => scope ?? 'Every server' },
        ]}
      />
      {atLeast(visit.level, 'manager') && (
        <FoldedForm summary="Make a group" action={GROUPS} submit="Make group">
          <Field name="name" label="Name" hint="Such as Donors, or a clan's name." required />
        </FoldedForm>
      )}
    </Card>
  );
});

function About({ group, names, guild }: { group: GroupDetail; names: Names; guild: Guild }) {
  const runner = (id: string): string => runnerName(group, names, id);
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
          ['Roles', group.roleIds.map(guild.role.name).join(', ')],
          ['Tags', group.tags.map(({ name }) => name).join(', ')],
          ['Follows', group.importHost],
          ['List', <code>{group.listUrl}</code>],
        ]}
      />
    </Card>
  );
}

const one = definePage(`${GROUPS}/:groupId`, 'member', async (visit) => {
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
  const names = await namesOfRunners(visit, group);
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
    back: { label: 'Groups', href: GROUPS },
    actions: [
      rights.some((right) => right !== 'see' && right !== 'members') && (
        <a class="button" href={`${groupPath(group)}/settings`}>
          Settings
        </a>
      ),
      runs && (
        <a class="button primary" href={`${groupPath(group)}/add`}>
          Add members
        </a>
      ),
    ],
    body: (
      <Columns side={<About group={group} names={names} guild={await guildOf(visit)} />}>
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

const create = defineForm(GROUPS, 'manager', async ({ app, actor }, form) => {
  const group = await createGroup(app, actor, { name: form.text('name') }).catch(conflictIn('name'));
  return { to: groupPath(group), notice: `Made ${group.name}. Its members get a reserved slot.` };
});

export const listRoutes = [list, one, create];
