import { createHash } from 'node:crypto';
import { slices } from '../../db/sql.ts';
import type { Group } from '../../db/tables.ts';
import type { Listed } from './standings.ts';

/*
 * A route names the groups that a member has passed through, nearest first. A group refuses a member whose
 * route holds its own mark, so groups that follow each other cannot hand a member round for ever.
 */

const MARK_LENGTH = 12;
const IDS_A_LINE = 100;
const GROUP_LINE = /^\/\/ gatehouse-group ([\da-f]{12}) (follows|own) (\S+)$/gm;
const ROUTE_LINE = /^\/\/ gatehouse-route ([\da-f]{12}(?:\.[\da-f]{12}){0,63}) (.+)$/gm;

/** A group's id is the secret of its list's address, so others are shown only this. */
export function markOf(groupId: string): string {
  return createHash('sha256').update(groupId).digest('hex').slice(0, MARK_LENGTH);
}

/** Comment lines for the end of a list, telling a Gatehouse that follows it our groups' names and each id's routes. */
export function writeRoutes(groups: readonly Group[], members: readonly Listed[]): string {
  const marks = new Map(groups.map(({ id }) => [id, markOf(id)]));
  const idsByRoute = new Map<string, string[]>();
  for (const {
    groups: [group],
    via,
    ids,
  } of members) {
    const mark = marks.get(group.id);
    if (!mark) continue;
    const route = via ? `${mark}.${via}` : mark;
    const values = idsByRoute.get(route) ?? [];
    values.push(...ids.map(({ value }) => value));
    idsByRoute.set(route, values);
  }
  const groupLines = groups.map(
    ({ id, name, importUrl }) =>
      `// gatehouse-group ${marks.get(id)} ${importUrl ? 'follows' : 'own'} ${Buffer.from(name).toString('hex')}\n`,
  );
  const routeLines = [...idsByRoute].flatMap(([route, values]) =>
    [...slices(values, IDS_A_LINE)].map((slice) => `// gatehouse-route ${route} ${slice.join(' ')}\n`),
  );
  return [...groupLines, ...routeLines].join('');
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
