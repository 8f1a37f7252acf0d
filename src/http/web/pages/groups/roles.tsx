import { requireConfirmation } from '../../../../platform/errors.ts';
import { lines } from '../../../../platform/markdown.ts';
import { listOf, plural } from '../../../../platform/text.ts';
import { linkRole, unlinkRole } from '../../../../whitelist/groups/role-links.ts';
import type { GroupDetail } from '../../../../whitelist/groups/summary.ts';
import { checkGroupRight } from '../../../../whitelist/groups/visible.ts';
import { Card, Rows } from '../../kit/blocks.tsx';
import { ActionButton, Form, Select } from '../../kit/form.tsx';
import { defineForm } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { type Directory, guildOf, roleIn } from '../common/guild.ts';
import { GROUPS, groupPath } from './frame.tsx';

const PATH = `${GROUPS}/:groupId/roles`;

export function Roles({ group, roles }: { group: GroupDetail; roles: Directory }) {
  const path = `${groupPath(group)}/roles`;
  const others = roles.options().filter(([id]) => !group.roleIds.includes(id));
  return (
    <Card title="Discord roles">
      <p class="soft">Whoever holds a linked role is in the group, until they lose it.</p>
      <Rows items={group.roleIds}>
        {(role) => [
          <span>{roles.name(role)}</span>,
          <ActionButton action={`${path}/unlink`} id={role} values={{ role }} label="Unlink" />,
        ]}
      </Rows>
      <Form action={path} submit="Link role" tone="plain" inline>
        <Select name="role" label="Role" options={[['', 'Choose a role'], ...others]} required />
      </Form>
    </Card>
  );
}

const link = defineForm(PATH, 'manager', async (visit, form) => {
  const input = {
    group: visit.param('groupId'),
    roleId: roleIn(visit, form, 'role'),
    confirmed: form.confirmed,
  };
  const { alsoIn, followsRoles } = await linkRole(visit.app, visit.actor, input).catch(conflictIn('role'));
  const notice = lines(
    `Linked ${(await guildOf(visit)).role.name(input.roleId)}.`,
    followsRoles
      ? 'Its holders are joining the group.'
      : 'Nobody joins by it until whoever runs the bot turns on its Server Members intent.',
    alsoIn.length > 0 && `That role also gives ${listOf(alsoIn.map(({ name }) => name))}.`,
  );
  return { notice, warning: !followsRoles };
});

const unlink = defineForm(`${PATH}/unlink`, 'manager', async (visit, form) => {
  const { app, actor, param } = visit;
  const { id, name } = await checkGroupRight(app, actor, { group: param('groupId'), right: 'own' });
  const role = (await guildOf(visit)).role.name(form.text('role'));
  requireConfirmation(form.confirmed, `Those who are in "${name}" only by ${role} lose their place in it.`);
  const { left } = await unlinkRole(app, actor, { group: id, roleId: form.text('role') });
  return { notice: `Unlinked ${role}. ${plural(left, 'member')} had the group by that role alone.` };
});

export const roleRoutes = [link, unlink];
