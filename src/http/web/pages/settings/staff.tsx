import { listStaff, removeStaff, type StaffSubject, setStaff } from '../../../../orgs/staff.ts';
import { invalid, requireConfirmation } from '../../../../platform/errors.ts';
import { findMember } from '../../../../players/find-member.ts';
import { Card, Columns, Empty, Rows } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form, Select } from '../../kit/form.tsx';
import { capitalise } from '../../kit/text.ts';
import { defineForm, type Visit } from '../../route.ts';
import type { Submission } from '../../submission.ts';
import { guildOf, roleIn } from '../common/guild.ts';
import { MEMBER_HINT, namesOf } from '../common/people.ts';
import { defineSettingsPage, LEVEL_OPTIONS, STAFF_LEVELS, settingsPath } from './frame.tsx';

const PATH = settingsPath('Staff');

const page = defineSettingsPage('Staff', async (visit) => {
  const { org, staff } = await listStaff(visit.app, visit.actor);
  const names = await namesOf(visit, [org.ownerId, ...staff.map(({ subjectId }) => subjectId)]);
  const { role } = await guildOf(visit);
  const form = (
    <Card title="Give a level">
      <Form action={PATH} submit="Give level">
        <Select name="role" label="To everyone with a role" options={[['', 'No role'], ...role.options()]} />
        <Field name="member" label="Or to one member" hint={MEMBER_HINT} />
        <Select name="level" label="Level" options={LEVEL_OPTIONS} />
      </Form>
    </Card>
  );
  return (
    <Columns side={form}>
      <Card title="Staff">
        <p class="soft">{names(org.ownerId)} is the owner, and Discord's Administrators are managers.</p>
        {staff.length === 0 && (
          <Empty title="Nobody else yet">Give the moderator level to those who may ban.</Empty>
        )}
        <Rows items={staff}>
          {({ kind, subjectId, level }) => [
            <div>
              {kind === 'role' ? role.name(subjectId) : names(subjectId)}
              <small>
                {capitalise(level)}
                {kind === 'role' && ', for everyone with this role'}
              </small>
            </div>,
            <ActionButton action={`${PATH}/remove`} values={{ kind, subject: subjectId }} label="Remove" />,
          ]}
        </Rows>
      </Card>
    </Columns>
  );
});

async function subjectIn(visit: Visit, form: Submission): Promise<StaffSubject> {
  if (form.flag('role') === form.flag('member'))
    throw invalid('member', `Choose a role or name a member${form.flag('role') ? ', but not both' : ''}.`);
  if (form.flag('role')) return { roleId: roleIn(visit, form, 'role') };
  return { userId: await findMember(visit.app, visit.actor, 'member', form.text('member')) };
}

async function nameOf(visit: Visit, { roleId = '', userId }: StaffSubject): Promise<string> {
  return userId
    ? (await namesOf(visit, [userId]))(userId)
    : `the role ${(await guildOf(visit)).role.name(roleId)}`;
}

const set = defineForm(PATH, 'manager', async (visit, form) => {
  const level = form.choice('level', STAFF_LEVELS);
  const subject = await subjectIn(visit, form);
  const { holds, suspendedBy } = await setStaff(visit.app, visit.actor, {
    ...subject,
    level,
    confirmed: form.confirmed,
  });
  const done = `Gave the ${level} level to ${await nameOf(visit, subject)}.`;
  const more = [
    ...(holds && holds !== level ? [`They still have the ${holds} level.`] : []),
    ...suspendedBy.slice(0, 1).map((number) => `It is suspended until ban #${number} ends.`),
  ];
  return { to: PATH, notice: [done, ...more].join(' '), warning: more.length > 0 };
});

const remove = defineForm(`${PATH}/remove`, 'manager', async (visit, form) => {
  const id = form.text('subject');
  const subject = form.text('kind') === 'role' ? { roleId: id } : { userId: id };
  const who = await nameOf(visit, subject);
  requireConfirmation(
    form.confirmed,
    `This takes the level from ${who}. Whoever is left with none also loses their API keys, and the groups and rights that they hold.`,
  );
  const { holds = 'member', taken } = await removeStaff(visit.app, visit.actor, {
    ...subject,
    confirmed: true,
  });
  const kept = holds === 'member' ? [] : [`They still have the ${holds} level.`];
  const ended = taken.length > 0 ? ['Also ended:', ...taken] : [];
  return {
    to: PATH,
    notice: ['Took the level away.', ...kept, ...ended].join('\n'),
    warning: kept.length > 0,
  };
});

export const staffRoutes = [page, set, remove];
