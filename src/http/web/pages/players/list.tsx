import { identifierOf } from '../../../../bans/queries.ts';
import { listWatches } from '../../../../bans/watchlist/manage.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { Refusal } from '../../../../platform/errors.ts';
import type { PageRequest } from '../../../../platform/page.ts';
import { listPlayers } from '../../../../players/list.ts';
import { listOnline } from '../../../../players/online.ts';
import { listServers } from '../../../../servers/queries.ts';
import { Card, Empty, Live, Notice, Tabs } from '../../kit/blocks.tsx';
import { PAGE_SIZE, Pager, Results, Search, Table } from '../../kit/table.tsx';
import { Ago } from '../../kit/time.tsx';
import { definePage, type Visit } from '../../route.ts';
import { keepRefusal } from '../common/asking.ts';
import { identifierText, namesOf, playerPath } from '../common/people.ts';
import { Deeds, LastSeen, nameOfPlayer } from './parts.tsx';

function Named({ href, name, detail }: { href: string; name: string; detail: string | undefined }) {
  return (
    <>
      <a href={href}>{name || 'No name yet'}</a>
      {detail !== name && <small>{detail}</small>}
    </>
  );
}

/** With one server there is nothing to choose. */
async function serverTabs({ app, actor, query }: Visit) {
  const servers = (await listServers(app, actor)).filter(({ host }) => host);
  const tabs = [{ id: undefined, name: 'All servers' }, ...servers].map(({ id, name }) => ({
    label: name,
    href: `/app/players${id ? `?server=${id}` : ''}`,
    current: id === query('server'),
  }));
  return servers.length > 1 && <Tabs label="Server" tabs={tabs} small />;
}

async function online(visit: Visit, paging: PageRequest) {
  const { items, nextCursor } = await listOnline(visit.app, visit.actor, {
    ...paging,
    serverId: visit.query('server'),
  });
  const names = await namesOf(
    visit,
    items.flatMap(({ id }) => [id.discordId, id.claimantDiscordId]),
  );
  const table = (
    <Live id="online">
      <Table
        rows={items}
        empty={<Empty title="Nobody is online">Players show here while their server is connected.</Empty>}
        columns={[
          {
            label: 'Player',
            kind: 'title',
            cell: ({ name, id }) => <Named href={playerPath(id)} name={name} detail={formatIdentifier(id)} />,
          },
          { label: 'Server', kind: 'aside', cell: ({ serverName }) => serverName },
          {
            label: 'Discord',
            cell: ({ id: { discordId, claimantDiscordId } }) =>
              discordId
                ? names(discordId)
                : claimantDiscordId && `${names(claimantDiscordId)} (only claimed)`,
          },
          { label: 'Actions', kind: 'actions', cell: ({ id, name }) => <Deeds id={id} name={name} /> },
        ]}
      />
    </Live>
  );
  return { table: [await serverTabs(visit), table], nextCursor };
}

async function everyone({ app, actor, query }: Visit, paging: PageRequest) {
  const search = query('q');
  const { items, nextCursor } = await listPlayers(app, actor, { ...paging, search });
  const empty = search ? (
    <Empty title="No player matches">Try part of a name that they have or had, or a whole id.</Empty>
  ) : (
    <Empty title="No players yet">
      Whoever joins a connected server, or links an account, is listed here.
    </Empty>
  );
  const rows = items.map((player) => {
    const account = player.accounts.find((each) => each.online) ?? player.accounts[0];
    return { player, account, id: account?.ids[0], name: account?.name || nameOfPlayer(player) };
  });
  const table = (
    <Table
      rows={rows}
      empty={empty}
      columns={[
        {
          label: 'Player',
          kind: 'title',
          cell: ({ player, id, name }) => (
            <Named href={playerPath(id ?? player.id)} name={name} detail={id && formatIdentifier(id)} />
          ),
        },
        { label: 'Last seen', cell: ({ account }) => <LastSeen account={account} /> },
        { label: 'Discord', cell: ({ player }) => player.username && `@${player.username}` },
        {
          label: 'Actions',
          kind: 'actions',
          cell: ({ account, id, name }) => account?.online && id && <Deeds id={id} name={name} />,
        },
      ]}
    />
  );
  return { table, nextCursor };
}

async function watched(visit: Visit, paging: PageRequest) {
  const { items, nextCursor } = await listWatches(visit.app, visit.actor, paging);
  const names = await namesOf(
    visit,
    items.flatMap((watch) => [watch.createdById, watch.identifierValue]),
  );
  const table = (
    <Table
      rows={items}
      empty={
        <Empty title="Nobody is watched">Watch a player, and the log channel is told when they join.</Empty>
      }
      columns={[
        {
          label: 'Player',
          kind: 'title',
          cell: (watch) => {
            const id = identifierText(identifierOf(watch), names);
            return <Named href={playerPath(identifierOf(watch))} name={watch.playerName ?? id} detail={id} />;
          },
        },
        { label: 'Note', kind: 'wide', cell: ({ note }) => note },
        { label: 'By', cell: ({ createdById }) => createdById && names(createdById) },
        { label: 'Ends', cell: ({ expiresAt }) => (expiresAt ? <Ago at={expiresAt} /> : 'When removed') },
      ]}
    />
  );
  return { table, nextCursor };
}

const ONLINE = { label: 'Online', show: 'online', draw: online };
const TABS = [
  ONLINE,
  { label: 'Everyone', show: 'all', draw: everyone },
  { label: 'Watchlist', show: 'watched', draw: watched },
];

export const list = definePage('/app/players', 'viewer', async (visit) => {
  const { query } = visit;
  const shown = TABS.find(({ show }) => show === (query('q') ? 'all' : query('show'))) ?? ONLINE;
  const found = await shown.draw(visit, { cursor: query('cursor'), limit: PAGE_SIZE }).catch(keepRefusal);
  const tabs = TABS.map((tab) => ({
    label: tab.label,
    href: `/app/players?show=${tab.show}`,
    current: tab === shown,
  }));
  const body = (
    <>
      <Search label="Name, former name or id" />
      <Results>
        <Tabs label="Which players" tabs={tabs} />
        {found instanceof Refusal ? (
          <Notice tone="bad">{found.message}</Notice>
        ) : (
          [<Card>{found.table}</Card>, <Pager next={found.nextCursor} />]
        )}
      </Results>
    </>
  );
  return { title: 'Players', body };
});
