import type { Child } from 'hono/jsx';
import { adapterFor, slotKindsOf } from '../../../../../adapters/registry.ts';
import { atLeast } from '../../../../access/levels.ts';
import { resyncServers } from '../../../../bans/resync.ts';
import type { Server } from '../../../../db/tables.ts';
import { plural } from '../../../../platform/text.ts';
import { isChecked, testServer } from '../../../../servers/check.ts';
import { rotateListToken } from '../../../../servers/list-token.ts';
import { consoleOf } from '../../../../servers/options.ts';
import { listServers, type ServerAddresses, serverAddresses } from '../../../../servers/queries.ts';
import { removeServer } from '../../../../servers/remove.ts';
import { setWhitelistMode } from '../../../../servers/whitelist-mode.ts';
import { type ServerStatus, serverStatuses } from '../../../../sync/status.ts';
import { Card, Columns, Empty, Facts, Live, Notice } from '../../kit/blocks.tsx';
import { ActionButton, FoldedForm, Form, Select } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { capitalise } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import { defineForm, definePage, noSuchPage } from '../../route.ts';
import { Marked } from '../common/remarks.tsx';
import { detailRoutes, SERVERS, ServerFields, serverPath } from './details.tsx';
import { Health } from './health.tsx';

function waitingOn({ id, waiting, failed }: ServerStatus) {
  if (waiting === 0) return 'Nothing';
  const text = `${plural(waiting, 'change')}${failed > 0 ? `, ${failed.toLocaleString('en')} failed` : ''}`;
  return <a href={`/app/bans?status=waiting&server=${id}`}>{text}</a>;
}

const warningsOf = ({ slotsWarning, warnings, fetchWarned }: Server): string[] =>
  [fetchWarned && 'It is not fetching its lists.', slotsWarning, ...warnings].flatMap((each) => each || []);

function problemsOf(server: Server) {
  const warnings = warningsOf(server).map((text) => <Marked tone="warn">{text}</Marked>);
  const all = server.lastError ? [<Marked tone="bad">{server.lastError}</Marked>, ...warnings] : warnings;
  return all.length > 0 && all;
}

const list = definePage(SERVERS, 'viewer', async ({ app, actor, level }) => ({
  title: 'Servers',
  actions: atLeast(level, 'manager') && (
    <a class="button primary" href={`${SERVERS}/new`}>
      Add a server
    </a>
  ),
  body: (
    <Live id="servers">
      <Card>
        <Table
          rows={await serverStatuses(app, actor)}
          empty={<Empty title="No servers yet">Once a manager adds one, it gets every active ban.</Empty>}
          columns={[
            {
              label: 'Server',
              kind: 'title',
              cell: (server) => [
                <a href={serverPath(server)}>{server.name}</a>,
                <small>{adapterFor(server.game).title}</small>,
              ],
            },
            { label: 'State', kind: 'aside', cell: (server) => <Health server={server} /> },
            { label: 'Problems', kind: 'wide', cell: problemsOf },
            { label: 'Online', cell: ({ playerCount }) => playerCount },
            { label: 'Waiting', cell: waitingOn },
            { label: 'Labels', cell: ({ labels }) => labels.join(', ') },
          ]}
        />
      </Card>
    </Live>
  ),
}));

function State({ server }: { server: ServerStatus }) {
  const { servedLists, options = [] } = adapterFor(server.game);
  const fetched = (at: Date | null) => servedLists && (at ? <Ago at={at} /> : 'Never');
  const pins = options.filter(({ name, pinned }) => pinned && server.options[name]);
  return (
    <Card title="State" aside={<Health server={server} />}>
      {server.lastError && <Notice tone="bad">{server.lastError}</Notice>}
      {warningsOf(server).map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
      <Facts
        items={[
          [
            'Console',
            server.host && `${capitalise(consoleOf(server).name)} at ${server.host}:${server.port}`,
          ],
          ['Game', server.description],
          ['Online', server.playerCount],
          ['Waiting', waitingOn(server)],
          ['Scopes', server.scopes.join(', ')],
          ['Whitelist', slotKindsOf(server.game).length > 0 && capitalise(server.whitelistMode)],
          ['Fetched bans', fetched(server.bansFetchedAt)],
          ['Fetched list', fetched(server.adminsFetchedAt)],
          ...pins.map(({ name }): [string, Child] => [capitalise(name), <code>{server.options[name]}</code>]),
        ]}
      />
    </Card>
  );
}

function Addresses({
  addresses: { server, admins, bans },
  local,
}: {
  addresses: ServerAddresses;
  local: boolean;
}) {
  return (
    <Card title="List addresses">
      {local && (
        <Notice tone="warn">
          PUBLIC_URL is not set, so these work only on the machine that runs the bot.
        </Notice>
      )}
      <ul class="rows">
        {[admins, bans].map(({ file, url }) => (
          <li>
            <small>Put this line in {file}</small>
            <code>{url}</code>
          </li>
        ))}
      </ul>
      <small>Anyone who has these addresses can read the lists.</small>
      <ActionButton action={`${serverPath(server)}/rotate`} label="Replace the addresses" />
    </Card>
  );
}

function Manage({ server }: { server: Server }) {
  const adapter = adapterFor(server.game);
  const modes = slotKindsOf(server.game).map(
    (kind) => [kind, `${capitalise(kind)}: ${adapter.can.slots[kind]?.gives}`] as const,
  );
  return (
    <Card title="Manage">
      {modes.length > 0 && (
        <Form action={`${serverPath(server)}/whitelist`} submit="Set" tone="plain" inline>
          <Select
            name="mode"
            label="What groups give here"
            value={server.whitelistMode}
            options={[['off', 'Off: nothing'], ...modes]}
          />
        </Form>
      )}
      <FoldedForm summary="Change its details" action={`${serverPath(server)}/edit`} submit="Save">
        <ServerFields adapter={adapter} server={server} />
      </FoldedForm>
      <ActionButton action={`${serverPath(server)}/remove`} label="Remove server" tone="risky" />
    </Card>
  );
}

const one = definePage(`${SERVERS}/:serverId`, 'viewer', async ({ app, actor, level, param }) => {
  const server = (await serverStatuses(app, actor)).find(({ id }) => id === param('serverId'));
  if (!server) throw noSuchPage();
  const { title, servedLists } = adapterFor(server.game);
  const manages = atLeast(level, 'manager');
  const addresses = manages && servedLists && (await serverAddresses(app, actor, { server: server.id }));
  return {
    title: server.name,
    lead: title,
    back: { label: 'Servers', href: SERVERS },
    actions: atLeast(level, 'moderator') && [
      server.host && <ActionButton action={`${serverPath(server)}/test`} label="Test" />,
      <ActionButton action={`${serverPath(server)}/resync`} label="Resync" />,
    ],
    body: (
      <Columns side={manages && <Manage server={server} />}>
        <Live id="state">
          <State server={server} />
        </Live>
        {addresses && <Addresses addresses={addresses} local={!app.settings.publicUrl} />}
      </Columns>
    ),
  };
});

const test = defineForm(`${SERVERS}/:serverId/test`, 'moderator', async ({ app, actor, param }) => {
  const server = await testServer(app, actor, { server: param('serverId') });
  if (!isChecked(server)) return { notice: `${server.name} is still being checked.`, warning: true };
  return {
    notice: `${server.name} ${server.connectedAt ? 'answered' : 'cannot be reached'}.`,
    warning: !server.connectedAt,
  };
});

const resync = defineForm(`${SERVERS}/:serverId/resync`, 'moderator', async ({ app, actor, param }) => {
  await resyncServers(app, actor, { server: param('serverId') });
  return { notice: 'Trying again, and checking it against our lists.' };
});

const whitelist = defineForm(
  `${SERVERS}/:serverId/whitelist`,
  'manager',
  async ({ app, actor, param }, form) => {
    const stored = (await listServers(app, actor)).find(({ id }) => id === param('serverId'))?.whitelistMode;
    if (stored && !form.edited('mode', stored)) return { notice: `Its whitelist mode is ${stored}.` };
    const mode = form.choice('mode', ['off', 'reserved', 'exclusive']);
    await setWhitelistMode(app, actor, { server: param('serverId'), mode, confirmed: form.confirmed });
    return { notice: `Its whitelist mode is ${mode}.` };
  },
);

const rotate = defineForm(`${SERVERS}/:serverId/rotate`, 'manager', async ({ app, actor, param }, form) => {
  await rotateListToken(app, actor, { server: param('serverId'), confirmed: form.confirmed });
  return { notice: "The old addresses have stopped working. Paste the new ones into the server's config." };
});

const remove = defineForm(`${SERVERS}/:serverId/remove`, 'manager', async ({ app, actor, param }, form) => {
  const { name } = await removeServer(app, actor, { server: param('serverId'), confirmed: form.confirmed });
  return { to: SERVERS, notice: `Removed ${name}.` };
});

export const serverRoutes = [list, ...detailRoutes, one, test, resync, whitelist, rotate, remove];
