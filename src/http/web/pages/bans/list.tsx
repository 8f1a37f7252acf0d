import { atLeast } from '../../../../access/levels.ts';
import { searchBans } from '../../../../bans/search.ts';
import { Refusal } from '../../../../platform/errors.ts';
import { listServers } from '../../../../servers/queries.ts';
import { Card, Empty, Notice } from '../../kit/blocks.tsx';
import { Filter, PAGE_SIZE, Pager, Results, Search } from '../../kit/table.tsx';
import { definePage, type Visit } from '../../route.ts';
import { keepRefusal } from '../common/asking.ts';
import { BanButton, namesInBans } from './parts.tsx';
import { SELECTION_PATH, selectionPath } from './selection.tsx';
import { BanTable } from './table.tsx';

const STATUSES = [
  ['all', 'All bans'],
  ['active', 'Active'],
  ['waiting', 'Not synced'],
  ['expired', 'Expired'],
  ['lifted', 'Lifted'],
] as const;

async function results(visit: Visit) {
  const { app, actor, level, query } = visit;
  const [text, server] = [query('q'), query('server')];
  const [status] = STATUSES.find(([value]) => value === query('status')) ?? STATUSES[0];
  const search = { text, server, status, cursor: query('cursor'), limit: PAGE_SIZE };
  const found = await searchBans(app, actor, search).catch(keepRefusal);
  if (found instanceof Refusal) return <Notice tone="bad">{found.message}</Notice>;

  const bans = found.items.flatMap(({ ban }) => ban ?? []);
  const selectable = atLeast(level, 'moderator') && bans.length > 0;
  const empty =
    text || server || status !== 'all' ? (
      <Empty title="No ban matches">Try part of a name or a reason, or widen the filters.</Empty>
    ) : (
      <Empty title="Nobody is banned">
        Bans made here, in Discord or by an import are all listed on this page.{' '}
        {atLeast(level, 'manager') && <a href="/app/settings/import">Import your old bans</a>}
      </Empty>
    );
  return (
    <>
      {found.partial && (
        <Notice tone="info">
          Many players have that in their name, so only exact names and those seen lately were searched. Type
          more of it.
        </Notice>
      )}
      <Card>
        <form method="get" action={SELECTION_PATH}>
          <BanTable
            rows={found.items}
            names={await namesInBans(visit, bans)}
            selectable={selectable}
            empty={empty}
          />
          {selectable && (
            <div class="selection">
              <button type="submit">Change the selected</button>
              <a href={selectionPath(bans)}>Select this page</a>
            </div>
          )}
        </form>
      </Card>
      <Pager next={found.nextCursor} />
    </>
  );
}

export const list = definePage('/app/bans', 'viewer', async (visit) => {
  const servers = (await listServers(visit.app, visit.actor)).map(({ id, name }) => [id, name] as const);
  const body = (
    <>
      <Search label="Name, id or reason">
        <Filter name="status" label="Status" options={STATUSES} />
        <Filter name="server" label="Server" options={[['', 'All servers'], ...servers]} />
      </Search>
      <Results>{await results(visit)}</Results>
    </>
  );
  return { title: 'Bans', actions: <BanButton />, body };
});
