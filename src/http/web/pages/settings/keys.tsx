import { createKey, type KeyState, listKeys, revokeKey } from '../../../../orgs/keys/manage.ts';
import { requireConfirmation } from '../../../../platform/errors.ts';
import { Card, Columns, Empty, Notice } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form, Select } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { capitalise } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import { defineForm } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { namesOf } from '../common/people.ts';
import { defineSettingsPage, LEVEL_OPTIONS, STAFF_LEVELS, settingsPath } from './frame.tsx';

const PATH = settingsPath('Keys');

function levelOf({ level, effectiveLevel, suspended }: KeyState) {
  const left = effectiveLevel ? `Only a ${effectiveLevel}` : 'Powerless';
  return [
    capitalise(level),
    effectiveLevel !== level && (
      <small>
        {left}, as its maker {suspended ? 'is banned' : 'was demoted'}
      </small>
    ),
  ];
}

const page = defineSettingsPage('Keys', async (visit) => {
  const keys = await listKeys(visit.app, visit.actor);
  const names = await namesOf(
    visit,
    keys.map(({ createdById }) => createdById),
  );
  const form = (
    <Card title="Make a key">
      <Form action={PATH} submit="Make key">
        <Field name="name" label="Name" hint="What will use it, such as Website." required />
        <Select
          name="level"
          label="Level"
          options={LEVEL_OPTIONS}
          hint="It can never do more than you can."
        />
      </Form>
    </Card>
  );
  return (
    <Columns side={form}>
      <Card title="API keys">
        <Table
          rows={keys}
          empty={<Empty title="No keys yet">A key lets a script or a website use the REST API.</Empty>}
          columns={[
            { label: 'Key', kind: 'title', cell: ({ name }) => name },
            { label: 'Level', cell: levelOf },
            { label: 'Made by', cell: ({ createdById }) => names(createdById) },
            {
              label: 'Last used',
              cell: ({ lastUsedAt }) => (lastUsedAt ? <Ago at={lastUsedAt} /> : 'never'),
            },
            {
              label: 'Actions',
              kind: 'actions',
              cell: ({ name }) => (
                <ActionButton action={`${PATH}/revoke`} values={{ key: name }} label="Revoke" />
              ),
            },
          ]}
        />
      </Card>
    </Columns>
  );
});

const create = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const { key, secret } = await createKey(app, actor, {
    name: form.text('name'),
    level: form.choice('level', STAFF_LEVELS),
  }).catch(conflictIn('name'));
  const body = (
    <Card>
      <Notice tone="warn">Copy it now: it is never shown again.</Notice>
      <code class="prose">{secret}</code>
      <small>Send it in the header Authorization: Bearer, followed by the key.</small>
    </Card>
  );
  return { title: `The key ${key.name}`, back: { label: 'Keys', href: PATH }, narrow: true, body };
});

const revoke = defineForm(`${PATH}/revoke`, 'manager', async ({ app, actor }, form) => {
  requireConfirmation(form.confirmed, `The key "${form.text('key')}" stops working at once, and for good.`);
  const { name } = await revokeKey(app, actor, { name: form.text('key') });
  return { to: PATH, notice: `Revoked ${name}.` };
});

export const keyRoutes = [page, create, revoke];
