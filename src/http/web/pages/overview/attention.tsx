import type { Org } from '../../../../db/tables.ts';
import { plural } from '../../../../platform/text.ts';
import type { Overview } from '../../../../sync/overview.ts';
import type { ServerStatus } from '../../../../sync/status.ts';
import { Empty, type Tone } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { Marked } from '../common/remarks.tsx';
import { serverPath } from '../servers/details.tsx';
import { settingsPath } from '../settings/frame.tsx';

interface Concern {
  tone: Tone;
  title: string;
  detail?: string | null;
  href?: string | false;
}

function serverConcerns(server: ServerStatus): Concern[] {
  const { name, lastError, connectedAt, failed, fetchWarned, slotsWarning, warnings } = server;
  const concern = (tone: Tone, what: string, detail: string | null): Concern => ({
    tone,
    title: `${name} ${what}`,
    detail,
    href: serverPath(server),
  });
  return [
    lastError && concern('bad', connectedAt ? 'refuses a change' : 'cannot be reached', lastError),
    !lastError &&
      failed > 0 &&
      concern('bad', `has refused ${plural(failed, 'change')}`, 'Gatehouse keeps trying.'),
    fetchWarned && concern('warn', 'is not fetching its lists', 'Check the addresses in its configuration.'),
    ...[slotsWarning, ...warnings].map((warning) => warning && concern('warn', 'has a warning', warning)),
  ].flatMap((each) => each || []);
}

function concernsOf(org: Org, overview: Overview, manages: boolean): Concern[] {
  const { servers, pendingAppeals, undelivered, failingFeeds, failingLists } = overview;
  const concerns = servers.flatMap(serverConcerns);
  const warn = (title: string, more: Partial<Concern>): number =>
    concerns.push({ tone: 'warn', title, ...more });
  if (undelivered.error)
    warn(`${plural(undelivered.count, 'message')} not yet sent to Discord`, { detail: undelivered.error });
  if (!org.logChannelId)
    warn('There is no log channel', {
      detail: 'Nobody hears of failures until a manager chooses one.',
      href: manages && settingsPath('General'),
    });
  for (const name of failingFeeds)
    warn(
      `The feed ${name} is not updating`,
      manages ? { href: settingsPath('Feeds') } : { detail: '/feed list says why.' },
    );
  for (const name of failingLists)
    warn(`The remote list of ${name} is not updating`, { href: '/app/groups' });
  if (pendingAppeals > 0) {
    const title = `${plural(pendingAppeals, 'appeal is', 'appeals are')} waiting for a decision`;
    concerns.push({ tone: 'info', title, href: '/app/appeals' });
  }
  return concerns.sort((a, b) => Number(b.tone === 'bad') - Number(a.tone === 'bad'));
}

export function Attention({ org, overview }: { org: Org; overview: Overview }) {
  const concerns = concernsOf(org, overview, useLevel('manager'));
  if (concerns.length === 0)
    return <Empty title="All is well">Failing servers and waiting appeals show here.</Empty>;
  return (
    <ul class="rows">
      {concerns.map(({ tone, title, detail, href }) => (
        <li>
          <Marked tone={tone}>
            {href ? <a href={href}>{title}</a> : title}
            {detail && <small>{detail}</small>}
          </Marked>
        </li>
      ))}
    </ul>
  );
}
