import type { Adapter } from '../../../../../adapters/adapter.ts';
import { adapterFor, adapters } from '../../../../../adapters/registry.ts';
import type { Server } from '../../../../db/tables.ts';
import { addServer, editServer, type ServerInput } from '../../../../servers/manage.ts';
import { Card, Notice, Tabs } from '../../kit/blocks.tsx';
import { Field, Form, Select } from '../../kit/form.tsx';
import { defineForm, definePage } from '../../route.ts';
import type { Submission } from '../../submission.ts';

export const SERVERS = '/app/servers';
export const serverPath = ({ id }: { id: string }): string => `${SERVERS}/${id}`;

export function ServerFields({ adapter, server }: { adapter: Adapter; server?: Server }) {
  const withoutHost = adapter.servedLists
    ? ' Without one it only fetches its lists, and nobody can be kicked.'
    : '';
  return (
    <>
      <Field
        name="name"
        label="Name"
        value={server?.name}
        hint="What staff call it, such as EU 1."
        required
      />
      <Field
        name="host"
        label="Host"
        value={server?.host}
        hint={`The address of its ${adapter.consoleName}.${withoutHost}`}
        required={!adapter.servedLists}
      />
      <Field name="port" label="Port" type="number" value={server?.port} hint="Empty is the usual one." />
      {adapter.options?.map(({ name, description, choices }) => {
        const label = name.replace(/^./, (first) => first.toUpperCase());
        if (choices)
          return (
            <Select
              name={name}
              label={label}
              hint={description}
              options={Object.entries(choices)}
              value={server?.options[name]}
            />
          );
        return (
          <Field
            name={name}
            label={label}
            hint={`${description}.${server ? ' Empty keeps it, and none clears it.' : ''}`}
          />
        );
      })}
      <Field
        name="password"
        label="Password"
        type="password"
        hint={
          server
            ? 'Empty keeps it. A new host needs it again.'
            : 'It is stored encrypted, and never shown again.'
        }
      />
      <Field
        name="labels"
        label="Labels"
        value={server?.labels.join(', ')}
        hint="Bans and groups can be scoped to these, such as EU, training."
      />
    </>
  );
}

function readServer(form: Submission): ServerInput & { name: string } {
  const host = form.optional('host') ?? null;
  const options = adapters
    .flatMap((adapter) => adapter.options ?? [])
    .map(({ name }) => [name, form.optional(name)]);
  return {
    name: form.text('name'),
    host,
    port: host ? form.integer('port') : undefined,
    labels: form.text('labels').split(/[,;]/).filter(Boolean),
    password: form.optional('password'),
    options: Object.fromEntries(options),
  };
}

const addPage = definePage(`${SERVERS}/new`, 'manager', async ({ query }) => {
  const adapter = adapters.find(({ game }) => game === query('game')) ?? adapterFor(adapters[0]?.game ?? '');
  const tabs = adapters.map(({ game, title }) => ({
    label: title,
    href: `${SERVERS}/new?game=${game}`,
    current: game === adapter.game,
  }));
  const body = (
    <>
      <Tabs label="Game" tabs={tabs} />
      {adapter.cautions?.add && <Notice tone="warn">{adapter.cautions.add}</Notice>}
      <Card>
        <Form action={SERVERS} values={{ game: adapter.game }} submit="Add server">
          <ServerFields adapter={adapter} />
        </Form>
      </Card>
    </>
  );
  return {
    title: 'Add a server',
    lead: 'It gets every active ban.',
    back: { label: 'Servers', href: SERVERS },
    narrow: true,
    body,
  };
});

const add = defineForm(SERVERS, 'manager', async ({ app, actor }, form) => {
  const server = await addServer(app, actor, { ...readServer(form), game: form.text('game') });
  return { to: serverPath(server), notice: `Added ${server.name}.` };
});

const edit = defineForm(`${SERVERS}/:serverId/edit`, 'manager', async ({ app, actor, param }, form) => {
  const server = await editServer(app, actor, { ...readServer(form), server: param('serverId') });
  return { to: serverPath(server), notice: `Saved ${server.name}.` };
});

export const detailRoutes = [addPage, add, edit];
