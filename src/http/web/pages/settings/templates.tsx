import { ladderFault } from '../../../../bans/ladder.ts';
import { deleteTemplate, listTemplates, saveTemplate } from '../../../../bans/templates.ts';
import { Card, Columns, Empty } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { defineForm } from '../../route.ts';
import { defineSettingsPage, settingsPath } from './frame.tsx';

const PATH = settingsPath('Templates');

const page = defineSettingsPage('Templates', async ({ app, actor }) => {
  const templates = await listTemplates(app, actor);
  const form = (
    <Card title="Add or change one">
      <Form action={PATH} submit="Save template">
        <Field
          name="reason"
          label="Reason"
          hint="Such as Teamkilling."
          suggestions={templates.map(({ reason }) => reason)}
          required
        />
        <Field
          name="ladder"
          label="Ladder"
          hint="The first time, the second and so on, such as 1d, 7d, permanent."
          required
        />
      </Form>
    </Card>
  );
  return (
    <Columns side={form}>
      <Card title="Templates">
        <Table
          rows={templates}
          empty={
            <Empty title="No templates yet">
              A template is a common reason, with a longer ban for each repeat.
            </Empty>
          }
          columns={[
            { label: 'Reason', kind: 'title', cell: ({ reason }) => reason },
            {
              label: 'Ladder',
              cell: ({ ladder }) => [
                ladder.join(', then '),
                ladderFault(ladder) && <small>{ladderFault(ladder)}</small>,
              ],
            },
            {
              label: 'Actions',
              kind: 'actions',
              cell: ({ reason }) => (
                <ActionButton action={`${PATH}/delete`} values={{ template: reason }} label="Delete" />
              ),
            },
          ]}
        />
      </Card>
    </Columns>
  );
});

const save = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const { reason } = await saveTemplate(app, actor, {
    reason: form.text('reason'),
    ladder: form.text('ladder'),
    confirmed: form.confirmed,
  });
  return { to: PATH, notice: `Saved ${reason}.` };
});

const remove = defineForm(`${PATH}/delete`, 'manager', async ({ app, actor }, form) => {
  const { reason, ladder } = await deleteTemplate(app, actor, { reason: form.text('template') });
  return { to: PATH, notice: `Deleted ${reason}, which was ${ladder.join(', ')}. Bans that used it stay.` };
});

export const templateRoutes = [page, save, remove];
