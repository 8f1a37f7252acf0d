import type { Org } from '../../../../db/tables.ts';
import { listStaff, removeStaff, type StaffSubject, setStaff } from '../../../../orgs/staff.ts';
import { invalid, requireConfirmation } from '../../../../platform/errors.ts';
import { Card, Columns, Empty } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form, Select } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { capitalise } from '../../kit/text.ts';
import { defineForm } from '../../route.ts';
import type { Submission } from '../../submission.ts';
import { namesOf } from '../common/people.ts';
import {
  COPY_ID_HINT,
  defineSettingsPage,
  discordIdIn,
  LEVEL_OPTIONS,
  STAFF_LEVELS,
  settingsPath,
} from './frame.tsx';

const PATH = settingsPath('Staff');

const page = defineSettingsPage('Staff', async (visit) => {
  const { org, staff } = await listStaff(visit.app, visit.actor);
  const names = await namesOf(visit, [org.ownerId, ...staff.map(({ subjectId }) => subjectId)]);
  const roleName = (id: string): string => (id === org.guildId ? 'Everyone' : `The role ${id}`);
  const form = (
    <Card title="Give a level">
      <Form action={PATH} submit="Give level">
        <Field
          name="subject"
          label="Id of a member or a role"
          hint={`${COPY_ID_HINT} Or pick by name with /staff set.`}
          required
        />
        <Select name="level" label="Level" options={LEVEL_OPTIONS} />
      </Form>
    </Card>
  );
  return (
    <Columns side={form}>
      <Card title="Staff">
        <p class="soft">{names(org.ownerId)} is the owner, and Discord's Administrators are managers.</p>
        <Table
          rows={staff}
          empty={<Empty title="Nobody else yet">Give the moderator level to those who may ban.</Empty>}
          columns={[
            {
              label: 'Who',
              kind: 'title',
              cell: ({ kind, subjectId }) => (kind === 'role' ? roleName : names)(subjectId),
            },
            { label: 'Level', cell: ({ level }) => capitalise(level) },
            {
              label: 'Actions',
              kind: 'actions',
              cell: ({ kind, subjectId }) => (
                <ActionButton
                  action={`${PATH}/remove`}
                  values={{ kind, subject: subjectId }}
                  label="Remove"
                />
              ),
            },
          ]}
        />
      </Card>
    </Columns>
  );
});

function subjectIn(form: Submission, org: Org): StaffSubject {
  const id = discordIdIn(form, 'subject');
  if (!id) throw invalid('subject', 'Give the id of a member or a role.');
  const isRole = form.flag('kind') ? form.text('kind') === 'role' : org.guildRoleIds.includes(id);
  return isRole ? { roleId: id } : { userId: id };
}

const set = defineForm(PATH, 'manager', async ({ app, actor, org }, form) => {
  const level = form.choice('level', STAFF_LEVELS);
  const { holds, suspendedBy } = await setStaff(app, actor, {
    ...subjectIn(form, org),
    level,
    confirmed: form.confirmed,
  });
  const more = [
    ...(holds && holds !== level ? [`They still have the ${holds} level.`] : []),
    ...suspendedBy.slice(0, 1).map((number) => `It is suspended until ban #${number} ends.`),
  ];
  return { to: PATH, notice: [`Gave the ${level} level.`, ...more].join(' '), warning: more.length > 0 };
});

const remove = defineForm(`${PATH}/remove`, 'manager', async (visit, form) => {
  const { app, actor, org } = visit;
  const { roleId, userId } = subjectIn(form, org);
  const who = userId ? (await namesOf(visit, [userId]))(userId) : `the role ${roleId}`;
  requireConfirmation(
    form.confirmed,
    `This takes the level from ${who}. Whoever is left with none also loses their API keys, and the groups and rights that they hold.`,
  );
  const { holds = 'member', taken } = await removeStaff(app, actor, {
    roleId,
    userId,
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
