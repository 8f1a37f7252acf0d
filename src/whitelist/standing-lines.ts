import { labelOf, showIdentifier } from '../identifiers/show.ts';
import { groupBy } from '../platform/group-by.ts';
import { bold, plain, relative } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import type { AccountSummary } from '../players/list.ts';
import type { GroupPlace, ServerAnswer, Whitelisting } from './why.ts';

const NAMED_SERVERS = 8;

export function accountLine({
  ids,
  verified,
  name,
}: Pick<AccountSummary, 'ids' | 'verified' | 'name'>): string {
  const shown = ids.map((id) => `${labelOf(id.type)} ${showIdentifier(id)}`).join(', ');
  return `🎮 ${name ? `${bold(name)}: ` : ''}${shown} (${verified ? 'verified' : 'not verified'})`;
}

const SOURCES = { role: 'by role', manual: 'added by hand', import: 'imported', seeding: 'for seeding' };

export function groupsLine(places: GroupPlace[]): string | undefined {
  const each = [...groupBy(places, (place) => place.groupName)].map(
    ([name, own]) => `${bold(name)} (${own.map(placeText).join('; ')})`,
  );
  return each.length > 0 ? `👥 In ${listOf(each)}` : undefined;
}

export function placeText({ source, state, expiresAt, queuePlace }: GroupPlace): string {
  if (state === 'expired') return `${SOURCES[source]}, ended${expiresAt ? ` ${relative(expiresAt)}` : ''}`;
  if (state === 'waiting') return `${SOURCES[source]}, number ${queuePlace} in the queue`;
  return `${SOURCES[source]}${expiresAt ? `, ends ${relative(expiresAt)}` : ''}`;
}

/** A line for each answer, naming the servers that share it. */
export function serverLines({ servers, groups }: Whitelisting): string[] {
  const answers = servers.map((server) => ({ server, said: explain(server, groups) }));
  return [...groupBy(answers, ({ said }) => said.join())].flatMap(([, same]) => {
    const [mark, text] = same[0]?.said ?? [];
    const names = same.map(({ server }) => bold(server.serverName));
    const all = names.length > 2 && names.length === servers.length;
    return `${mark} ${all ? `All ${names.length} servers` : listOf(names, NAMED_SERVERS)}: ${text}`;
  });
}

/** What staff should know of the servers' own lists. */
export function warningLines({ servers }: Whitelisting): string[] {
  return [...groupBy(servers, ({ warning }) => warning ?? '')].flatMap(([warning, same]) =>
    warning ? `⚠️ ${listOf(same.map(({ serverName }) => bold(serverName)))}: ${plain(warning)}` : [],
  );
}

function explain(answer: ServerAnswer, places: GroupPlace[]): [mark: string, text: string] {
  const groups = listOf(
    answer.groups.map((name) => plain(name)),
    3,
  );
  const not = (why: string): [string, string] => ['❌', `not whitelisted: ${why}.`];
  switch (answer.verdict) {
    case 'whitelisted':
      return ['✅', `whitelisted through ${groups}.`];
    case 'not_fetched':
      return [
        '⏳',
        `whitelisted through ${groups} from ${answer.takesEffectAt}. The server has not fetched the list since it changed.`,
      ];
    case 'not_applied':
      return ['⏳', `will be whitelisted through ${groups}. The server has not confirmed it yet.`];
    case 'whitelist_off':
      return ['⚪', 'the whitelist is not used there.'];
    case 'waiting': {
      const place = Math.min(
        ...places.flatMap(
          ({ groupName, queuePlace }) => (answer.groups.includes(groupName) && queuePlace) || [],
        ),
      );
      return ['⏳', `waiting for a slot in ${groups}, number ${place} in the queue.`];
    }
    case 'banned':
      return ['⛔', 'not whitelisted: banned.'];
    case 'no_group':
      return not('in no group');
    case 'no_link':
      return not('no game account is linked');
    case 'unverified':
      return not('the link is not verified');
    case 'no_usable_id':
      return not('that game takes none of the linked ids');
    case 'group_paused':
      return not(`${groups} ${answer.groups.length > 1 ? 'are' : 'is'} paused`);
    case 'expired':
      return not(`the time in ${groups} has expired`);
    case 'out_of_scope':
      return not(`${groups} ${answer.groups.length > 1 ? 'are' : 'is'} for other servers`);
    case 'org_paused':
      return not('the community is paused');
  }
}
