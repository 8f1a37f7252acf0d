import { listPublicBans } from '../../../../bans/public/ban-list.ts';
import { appealPath } from '../../../../bans/public/community.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { Card, Empty, Notice } from '../../kit/blocks.tsx';
import { PAGE_SIZE, Pager, Results, Search, Table } from '../../kit/table.tsx';
import { Ago } from '../../kit/time.tsx';
import { definePublicPage } from '../../route.ts';

export const publicBanList = definePublicPage('/bans/:orgId', async ({ app, param, query }) => {
  const text = query('q');
  const asked = { orgId: param('orgId'), text, cursor: query('cursor'), limit: PAGE_SIZE };
  const { org, items, nextCursor, partial } = await listPublicBans(app, asked);
  const body = (
    <>
      <Search label="Name, game id or reason" />
      <Results>
        {partial && (
          <Notice tone="info">Many players have that in their name. Type more of it to see them all.</Notice>
        )}
        <Card>
          <Table
            rows={items}
            empty={
              text ? (
                <Empty title="No ban matches">Try the whole id, or part of the name.</Empty>
              ) : (
                <Empty title="No bans to show" />
              )
            }
            columns={[
              {
                label: 'Player',
                kind: 'title',
                cell: ({ player }) => [
                  player.name ?? formatIdentifier(player),
                  player.name && <small>{formatIdentifier(player)}</small>,
                ],
              },
              { label: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
              { label: 'Banned', kind: 'aside', cell: ({ bannedAt }) => <Ago at={bannedAt} /> },
              {
                label: 'Length',
                kind: 'wide',
                cell: ({ expiresAt }) => (
                  <span class="soft">{expiresAt ? ['Ends ', <Ago at={expiresAt} />] : 'Permanent'}</span>
                ),
              },
            ]}
          />
        </Card>
        <Pager next={nextCursor} />
      </Results>
    </>
  );
  const actions = (
    <a class="button" href={appealPath(org)}>
      Appeal a ban
    </a>
  );
  return { title: 'Active bans', community: org.name, actions, body };
});
