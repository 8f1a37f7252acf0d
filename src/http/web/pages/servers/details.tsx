import type { Adapter, ConnectionOption } from '../../../../../adapters/adapter.ts';
import { adapterFor, adapters } from '../../../../../adapters/registry.ts';
import type { Server } from '../../../../db/tables.ts';
import { addServer, editServer, type ServerInput } from '../../../../servers/manage.ts';
import { chosenOptions } from '../../../../servers/options.ts';
import { listServers } from '../../../../servers/queries.ts';
import { Card, Notice, Tabs } from '../../kit/blocks.tsx';
import { Field, Form, Select } from '../../kit/form.tsx';
import { capitalise } from '../../kit/text.ts';
import { defineForm, definePage, noSuchPage } from '../../route.ts';
import type { Submission } from '../../submission.ts';

export const SERVERS = '/app/servers';
export const serverPath = ({ id }: { id: string }): string => `${SERVERS}/${id}`;

/** The field starts empty, so that a new console, or a port typed after the host, is not overruled by the old port. */
function portHint(adapter: Adapter, server: Server | undefined): string {
  if (server?.port)
    return `Empty keeps ${server.port}${adapter.consoleFor ? ', unless you choose another console' : ''}.`;
  return `Empty is ${adapter.defaultPort}, the usual one for ${adapter.consoleName}.`;
}

export function ServerFields({ adapter, server }: { adapter: Adapter; server?: Server }) {
  const withoutHost = adapter.servedLists
    ? ' Without one it only fetches its lists, and nobody can be kicked.'
    : '';
  const optionField = ({ name, description, choices }: ConnectionOption) => {
    const field = {
      name,
      label: capitalise(name),
      hint: `${capitalise(description.replace(/^\w+ only: /, ''))}.`,
    };
    if (choices)
      return (
        <Select
          {...field}
          options={Object.entries(choices)}
          value={server && chosenOptions(adapter, server.options)[name]}
        />
      );
    return (
      <Field
        {...field}
        hint={`${field.hint} ${server ? 'Empty keeps it, and none clears it.' : 'Optional.'}`}
      />
    );
  };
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
      {adapter.options?.filter(({ choices }) => choices).map(optionField)}
      <Field
        name="port"
        label="Port"
        type="number"
        placeholder={server?.port?.toString()}
        hint={portHint(adapter, server)}
      />
      <Field
        name="password"
        label="Password"
        type="password"
        hint={
          server
            ? 'Empty keeps it. A new host or console needs it again.'
            : 'It is stored encrypted, and never shown again.'
        }
      />
      {adapter.options?.filter(({ choices }) => !choices).map(optionField)}
      <Field
        name="scopes"
        label="Labels"
        value={server?.labels.join(', ')}
        hint="Bans and groups can be scoped to these, such as EU, training."
      />
    </>
  );
}

const labelsIn = (form: Submission): string[] => form.text('scopes').split(/[,;]/);

function readServer(form: Submission): ServerInput & { name: string } {
  const host = form.optional('host') ?? null;
  const options = adapters
    .flatMap((adapter) => adapter.options ?? [])
    .map(({ name }) => [name, form.optional(name)]);
  return {
    name: form.text('name'),
    host,
    port: host ? form.integer('port') : undefined,
    labels: labelsIn(form),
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
  const before = (await listServers(app, actor)).find(({ id }) => id === param('serverId'));
  if (!before) throw noSuchPage();
  const { options, port, password } = readServer(form);
  const chosen = Object.entries(chosenOptions(adapterFor(before.game), before.options));
  const server = await editServer(app, actor, {
    server: before.id,
    name: form.editedText('name', before.name),
    host: form.editedText('host', before.host),
    labels: form.edited('scopes', before.labels.join(', ')) ? labelsIn(form) : undefined,
    options: {
      ...options,
      ...Object.fromEntries(chosen.map(([name, value]) => [name, form.editedText(name, value)])),
    },
    port,
    password,
  });
  return { to: serverPath(server), notice: `Saved ${server.name}.` };
});

export const detailRoutes = [addPage, add, edit];
