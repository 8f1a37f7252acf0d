import { adapterFor } from '../../../../../adapters/registry.ts';
import { atLeast } from '../../../../access/levels.ts';
import { plural } from '../../../../platform/text.ts';
import { getOverview, type Overview } from '../../../../sync/overview.ts';
import type { ServerStatus } from '../../../../sync/status.ts';
import { Card, Empty, Live } from '../../kit/blocks.tsx';
import { definePage } from '../../route.ts';
import { BanButton } from '../bans/parts.tsx';
import { Health } from '../servers/health.tsx';
import { Attention } from './attention.tsx';
import { BansByWeek, PlayersOnline } from './plots.tsx';

function Figures({ overview: { servers, pendingAppeals, bansByWeek } }: { overview: Overview }) {
  const total = (of: (server: ServerStatus) => number): number =>
    servers.reduce((sum, each) => sum + of(each), 0);
  const figures = [
    ['Players online', total(({ playerCount }) => playerCount ?? 0), '/app/players'],
    ['Bans this week', bansByWeek.at(-1)?.bans ?? 0, '/app/bans'],
    ['Appeals waiting', pendingAppeals, '/app/appeals'],
    ['Changes waiting', total(({ waiting }) => waiting), '/app/bans?status=waiting'],
  ] as const;
  return (
    <div class="figures">
      {figures.map(([label, count, href]) => (
        <a class="card" href={href}>
          {label} <strong>{count.toLocaleString('en')}</strong>
        </a>
      ))}
    </div>
  );
}

function ServerRow({ server }: { server: ServerStatus }) {
  const { id, name, game, playerCount, waiting } = server;
  return (
    <li class="spread">
      <div>
        <strong>{name}</strong>
        <small class="counts">
          {adapterFor(game).title}
          {playerCount !== null && [' · ', <a href={`/app/players?server=${id}`}>{playerCount} online</a>]}
          {waiting > 0 && [
            ' · ',
            <a href={`/app/bans?status=waiting&server=${id}`}>{plural(waiting, 'change')} waiting</a>,
          ]}
        </small>
      </div>
      <Health server={server} />
    </li>
  );
}

export const overview = definePage('/app', 'member', async ({ app, actor, org, level }) => {
  if (level === 'member') return { to: '/app/groups' };
  const found = await getOverview(app, actor);
  const body = (
    <Live id="overview">
      <div class="stack">
        <Figures overview={found} />
        <div class="halves">
          <div class="stack">
            <Card title="Needs attention">
              <Attention org={org} overview={found} />
            </Card>
            <Card title="Servers" aside={<a href="/app/servers">Details</a>}>
              {found.servers.length === 0 ? (
                <Empty title="No servers yet">
                  {atLeast(level, 'manager') ? (
                    <a href="/app/servers/new">Add your first server</a>
                  ) : (
                    'A manager can add one.'
                  )}
                </Empty>
              ) : (
                <ul class="rows">
                  {found.servers.map((server) => (
                    <ServerRow server={server} />
                  ))}
                </ul>
              )}
            </Card>
          </div>
          <div class="stack">
            <Card title="Players online" aside={<small>The most in each hour, over 7 days</small>}>
              <PlayersOnline hours={found.online} />
            </Card>
            <Card title="Bans by week" aside={<small>Without imports and feeds</small>}>
              <BansByWeek weeks={found.bansByWeek} />
            </Card>
          </div>
        </div>
      </div>
    </Live>
  );
  return { title: 'Overview', actions: <BanButton />, body };
});
