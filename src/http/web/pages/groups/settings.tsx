import { atLeast } from '../../../../access/levels.ts';
import { deleteGroup, editGroup } from '../../../../whitelist/groups/edit.ts';
import { powersIn } from '../../../../whitelist/groups/openings.ts';
import { PERMISSIONS } from '../../../../whitelist/groups/permissions.ts';
import { type GroupDetail, showGroup } from '../../../../whitelist/groups/summary.ts';
import { listTags } from '../../../../whitelist/groups/tags.ts';
import { checkGroupRight } from '../../../../whitelist/groups/visible.ts';
import { sizeOf } from '../../../../whitelist/groups/wording.ts';
import { Card, Empty, Notice } from '../../kit/blocks.tsx';
import { ActionButton, Checkbox, Field, Form } from '../../kit/form.tsx';
import { MoreFields } from '../../kit/more.tsx';
import { defineForm, definePage } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { guildOf } from '../common/guild.ts';
import { ScopeField, type Scopes, scopesOf } from '../common/scope.tsx';
import { GROUPS, groupPath } from './frame.tsx';
import { RemoteList } from './remote.tsx';
import { Roles } from './roles.tsx';
import { Moderators, namesOfRunners, Owner } from './runners.tsx';
import { GroupTags } from './tags.tsx';

const PATH = `${GROUPS}/:groupId`;

function Naming({ group }: { group: GroupDetail }) {
  return (
    <Card title="Name and note">
      <Form action={`${groupPath(group)}/name`} submit="Save name and note" tone="plain">
        <Field name="name" label="Name" value={group.name} required />
        <Field name="note" label="Note" value={group.note} rows={2} />
      </Form>
    </Card>
  );
}

const grantField = (permission: string): string => `grants-${permission}`;

function Terms({ group, scopes }: { group: GroupDetail; scopes: Scopes }) {
  const powers = powersIn(PERMISSIONS).toSorted();
  const hasPowers = powersIn(group.permissions).length > 0;
  const box = (name: string) => ({ name: grantField(name), checked: group.permissions.includes(name) });
  return (
    <Card title="Slots and rights">
      {group.openings.length > 0 && hasPowers && (
        <Notice tone="warn">People who are not managers decide who gets these rights.</Notice>
      )}
      <Form action={`${groupPath(group)}/terms`} submit="Save slots and rights">
        <Field name="slots" label="Slots" type="number" value={group.slots} hint="Empty is no limit." />
        <ScopeField scopes={scopes} value={group.scope} />
        <Checkbox {...box('reserve')} label="Whitelist slot" hint="Also called reserve." />
        <MoreFields summary="Admin rights in the game" names={powers.map(grantField)} inUse={hasPowers}>
          <div class="boxes">
            {powers.map((name) => (
              <Checkbox {...box(name)} label={name} />
            ))}
          </div>
        </MoreFields>
        <Checkbox
          name="paused"
          label="Paused"
          checked={!group.active}
          hint="It keeps its members, but gives them nothing."
        />
      </Form>
    </Card>
  );
}

function Delete({ group }: { group: GroupDetail }) {
  return (
    <Card title="Delete">
      <p class="soft">Its members and its list address go with it.</p>
      <ActionButton action={`${groupPath(group)}/delete`} label="Delete group" tone="risky" />
    </Card>
  );
}

const page = definePage(`${PATH}/settings`, 'member', async (visit) => {
  const { app, actor, level, param } = visit;
  const { id, rights } = await checkGroupRight(app, actor, { group: param('groupId'), right: 'see' });
  const group = await showGroup(app, actor, { group: id });
  const names = await namesOfRunners(visit, group);
  const manages = atLeast(level, 'manager');
  const first = [
    manages && <Terms group={group} scopes={await scopesOf(visit)} />,
    rights.includes('own') && <Naming group={group} />,
    rights.includes('import') && <RemoteList group={group} />,
  ];
  const second = [
    manages && <Roles group={group} roles={(await guildOf(visit)).role} />,
    rights.includes('own') && <Owner group={group} names={names} />,
    rights.includes('moderators') && <Moderators group={group} names={names} rights={rights} />,
    manages && <GroupTags group={group} tags={await listTags(app, actor)} />,
    manages && <Delete group={group} />,
  ];
  const stacks = [first, second].filter((cards) => cards.some(Boolean));
  return {
    title: `Settings of ${group.name}`,
    back: { label: group.name, href: groupPath(group) },
    body:
      stacks.length === 0 ? (
        <Card>
          <Empty title="Nothing here is yours to change">Ask the group's owner, or a manager.</Empty>
        </Card>
      ) : (
        <div class="halves">
          {stacks.map((cards) => (
            <div class="stack">{cards}</div>
          ))}
        </div>
      ),
  };
});

const rename = defineForm(`${PATH}/name`, 'member', async ({ app, actor, param }, form) => {
  const { id, name, note } = await showGroup(app, actor, { group: param('groupId') });
  const edit = { group: id, name: form.editedText('name', name), note: form.editedText('note', note) };
  await editGroup(app, actor, edit).catch(conflictIn('name'));
  return { notice: 'Saved.' };
});

const setTerms = defineForm(`${PATH}/terms`, 'manager', async ({ app, actor, param }, form) => {
  const before = await showGroup(app, actor, { group: param('groupId') });
  const permissions = PERMISSIONS.filter((name) => {
    const granted = before.permissions.includes(name);
    return form.editedFlag(grantField(name), granted) ?? granted;
  });
  const paused = form.editedFlag('paused', !before.active);
  const group = await editGroup(app, actor, {
    group: before.id,
    slots: form.edited('slots', before.slots) ? (form.integer('slots') ?? null) : undefined,
    scope: form.editedText('scope', before.scope),
    permissions: `${permissions.toSorted()}` === `${before.permissions.toSorted()}` ? undefined : permissions,
    active: paused === undefined ? undefined : !paused,
    confirmed: form.confirmed,
  });
  return { notice: `Saved. It has ${sizeOf(group)}.` };
});

const remove = defineForm(`${PATH}/delete`, 'manager', async ({ app, actor, param }, form) => {
  const { name } = await deleteGroup(app, actor, { group: param('groupId'), confirmed: form.confirmed });
  return { to: GROUPS, notice: `Deleted ${name}.` };
});

export const settingsRoutes = [page, rename, setTerms, remove];
