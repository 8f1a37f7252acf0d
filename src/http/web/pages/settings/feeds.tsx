import { adoptFeed } from '../../../../bans/feeds/chooser.ts';
import { describeEnforced } from '../../../../bans/feeds/enforce.ts';
import { listExemptions, setExemption } from '../../../../bans/feeds/exempt.ts';
import { addFeed, type FeedSummary, listFeeds, removeFeed } from '../../../../bans/feeds/manage.ts';
import { publishedAddress, publishFeed } from '../../../../bans/feeds/publish.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { plural } from '../../../../platform/text.ts';
import { Card, Columns, Empty, Rows } from '../../kit/blocks.tsx';
import { ActionButton, Field, FoldedForm, Form, Select } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { Ago } from '../../kit/time.tsx';
import { defineForm } from '../../route.ts';
import { conflictIn } from '../common/asking.ts';
import { ScopeField, type Scopes, scopesOf } from '../common/scope.tsx';
import { defineSettingsPage, settingsPath } from './frame.tsx';

const PATH = settingsPath('Feeds');
const MODES = [
  ['alert', 'Tell staff when a listed player joins'],
  ['enforce', 'Ban everyone that it lists'],
] as const;

function Followed({ feeds, scopes }: { feeds: FeedSummary[]; scopes: Scopes }) {
  return (
    <Card title="Feeds that you follow">
      <Table
        rows={feeds}
        empty={
          <Empty title="No feeds yet">A feed is another community's ban list, read every 15 minutes.</Empty>
        }
        columns={[
          { label: 'Feed', kind: 'title', cell: ({ name, host }) => [name, <small>{host}</small>] },
          {
            label: 'Lists',
            cell: ({ listed, skipped }) => [
              plural(listed, 'id'),
              skipped > 0 && <small>{plural(skipped, 'unreadable line')}</small>,
            ],
          },
          {
            label: 'Effect',
            cell: ({ mode, bans, scope }) =>
              `${mode === 'enforce' ? plural(bans, 'ban') : 'Alerts'}${scope ? ` in ${scope}` : ''}`,
          },
          {
            label: 'Last read',
            cell: ({ fetchedAt, lastError }) => [
              fetchedAt && <Ago at={fetchedAt} />,
              lastError && <p class="fault">{lastError}</p>,
            ],
          },
          {
            label: 'Actions',
            kind: 'actions',
            cell: ({ id, mode, lastError }) => [
              lastError && mode === 'enforce' && (
                <ActionButton action={`${PATH}/adopt`} values={{ feed: id }} label="Adopt" />
              ),
              <ActionButton action={`${PATH}/remove`} values={{ feed: id }} label="Remove" />,
            ],
          },
        ]}
      />
      <FoldedForm summary="Follow a feed" action={PATH} submit="Follow">
        <Field name="name" label="Name" required />
        <Field name="url" label="Address of its list" type="url" required />
        <Select name="mode" label="Effect" options={MODES} />
        <ScopeField scopes={scopes} />
      </FoldedForm>
    </Card>
  );
}

function Published({ address }: { address: string | null }) {
  const button = (state: string, label: string) => (
    <ActionButton action={`${PATH}/publish`} values={{ state }} label={label} />
  );
  return (
    <Card title="Your own feed">
      <p class="soft">Anyone with its address sees the game id, end and reason of your own active bans.</p>
      {address && <code class="prose">{address}</code>}
      <div class="buttons">
        {address
          ? [button('rotate', 'Change the address'), button('off', 'Stop publishing')]
          : button('on', 'Publish')}
      </div>
    </Card>
  );
}

const page = defineSettingsPage('Feeds', async (visit) => {
  const { app, actor } = visit;
  const exempt = (await listExemptions(app, actor)).map(formatIdentifier);
  return (
    <Columns side={<Published address={await publishedAddress(app, actor)} />}>
      <Followed feeds={await listFeeds(app, actor)} scopes={await scopesOf(visit)} />
      <Card title="Exempt from every feed">
        <Rows items={exempt}>
          {(player) => [
            <span>{player}</span>,
            <ActionButton
              action={`${PATH}/exempt`}
              id={player}
              values={{ player, remove: 'yes' }}
              label="Take back"
            />,
          ]}
        </Rows>
        <Form action={`${PATH}/exempt`} submit="Exempt" tone="plain" inline>
          <Field name="player" label="Game id" required />
        </Form>
      </Card>
    </Columns>
  );
});

const withEffect = (done: string, effect: string): string => `${done}${effect && `: ${effect}`}.`;

const add = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const source = { name: form.text('name'), url: form.text('url'), scope: form.optional('scope') };
  const mode = form.choice('mode', ['alert', 'enforce']);
  const { name, listed } = await addFeed(app, actor, { ...source, mode, confirmed: form.confirmed }).catch(
    conflictIn('name'),
  );
  return { to: PATH, notice: `Following ${name}, which lists ${plural(listed, 'id')}.` };
});

const remove = defineForm(`${PATH}/remove`, 'manager', async ({ app, actor }, form) => {
  const { name, ...counts } = await removeFeed(app, actor, {
    feed: form.text('feed'),
    confirmed: form.confirmed,
  });
  return { to: PATH, notice: withEffect(`Removed ${name}`, describeEnforced(counts)) };
});

const adopt = defineForm(`${PATH}/adopt`, 'manager', async ({ app, actor }, form) => {
  const { name } = await adoptFeed(app, actor, { feed: form.text('feed') });
  return { to: PATH, notice: `${name} is followed on your word, and will be read in a moment.` };
});

const exempt = defineForm(`${PATH}/exempt`, 'manager', async ({ app, actor }, form) => {
  const result = await setExemption(app, actor, {
    player: form.text('player'),
    exempt: !form.flag('remove'),
  });
  return {
    to: PATH,
    notice: withEffect(
      form.flag('remove') ? 'Feeds apply to them again' : 'They are exempt',
      describeEnforced(result),
    ),
  };
});

const publish = defineForm(`${PATH}/publish`, 'manager', async ({ app, actor }, form) => {
  const address = await publishFeed(app, actor, {
    state: form.choice('state', ['on', 'rotate', 'off']),
    confirmed: form.confirmed,
  });
  return {
    to: PATH,
    notice: address ? 'Your bans are published at the address below.' : 'Stopped publishing.',
  };
});

export const feedRoutes = [page, add, remove, adopt, exempt, publish];
