import { createHash } from 'node:crypto';
import { slices } from '../../db/sql.ts';
import type { Group } from '../../db/tables.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Listed } from './standings.ts';

/*
 * A route names the groups that a member has passed through, nearest first. A group refuses a member whose
 * route holds its own mark, so groups that follow each other cannot hand a member round for ever.
 */

const MARK_LENGTH = 12;
const IDS_A_LINE = 100;
const GROUP_LINE = /^\/\/ gatehouse-group ([\da-f]{12}) (follows|own) (\S+)$/gm;
const ROUTE_LINE = /^\/\/ gatehouse-route ([\da-f]{12}(?:\.[\da-f]{12}){0,63}) (.+)$/gm;

/** A group's id is the secret of its list's address, so other communities know the group only by this hash of it. */
export function markOf(groupId: string): string {
  return createHash('sha256').update(groupId).digest('hex').slice(0, MARK_LENGTH);
}

/** Comment lines that tell a Gatehouse that follows a list the names of the groups on it. */
export function writeGroupMarks(groups: readonly Group[]): string {
  const line = ({ id, name, importUrl }: Group): string =>
    `// gatehouse-group ${markOf(id)} ${importUrl ? 'follows' : 'own'} ${Buffer.from(name).toString('hex')}\n`;
  return groups.map(line).join('');
}

/** Comment lines that tell a following Gatehouse which groups each of these ids came through. */
export function writeRoutes(members: readonly Pick<Listed, 'groups' | 'via' | 'ids'>[]): string {
  const granted = members.filter(({ groups: [group] }) => group.permissions.length > 0);
  let text = '';
  for (const [groupId, inGroup] of groupBy(granted, ({ groups: [group] }) => group.id)) {
    for (const [via, alike] of groupBy(inGroup, (member) => member.via)) {
      const route = via ? `${markOf(groupId)}.${via}` : markOf(groupId);
      const values = alike.flatMap(({ ids }) => ids.map(({ value }) => value));
      for (const slice of slices(values, IDS_A_LINE))
        text += `// gatehouse-route ${route} ${slice.join(' ')}\n`;
    }
  }
  return text;
}

export interface Routes {
  groups: { mark: string; name: string; follows: boolean }[];
  /** By the id's value. */
  byId: Map<string, string[]>;
}

/** Finds nothing in a list that is not a Gatehouse's. */
export function readRoutes(text: string): Routes {
  const groups = [...text.matchAll(GROUP_LINE)].map(([, mark = '', kind, name = '']) => ({
    mark,
    name: Buffer.from(name, 'hex').toString(),
    follows: kind === 'follows',
  }));
  const byId = new Map<string, string[]>();
  for (const [, route = '', values = ''] of text.matchAll(ROUTE_LINE)) {
    for (const value of values.split(' ')) {
      const routes = byId.get(value);
      if (routes) routes.push(route);
      else byId.set(value, [route]);
    }
  }
  return { groups, byId };
}
