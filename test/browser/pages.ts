import { sql } from 'kysely';
import { ROUTES } from '../../src/http/web/routes.ts';
import type { World } from '../support/world.ts';

/** For each `:name` that a route's path may have, one of the community's own. */
export async function pathValues({ db }: World): Promise<Record<string, string | number | undefined>> {
  const idIn = async (table: 'orgs' | 'groups' | 'servers' | 'imports' | 'appeals' | 'webSessions') =>
    (await db.selectFrom(table).select('id').executeTakeFirst())?.id;
  const ban = await db
    .selectFrom('orgBans')
    .innerJoin('appeals', 'banId', 'orgBans.id')
    .select(['number', 'identifierValue'])
    .orderBy(sql`note is null, number desc`)
    .executeTakeFirst();
  return {
    orgId: await idIn('orgs'),
    groupId: await idIn('groups'),
    serverId: await idIn('servers'),
    importId: await idIn('imports'),
    appealId: await idIn('appeals'),
    sessionId: await idIn('webSessions'),
    number: ban?.number,
    player: ban?.identifierValue,
  };
}

const VARIANTS = [
  '/app/bans?q=nobody-at-all',
  '/app/bans/selection?ban=1&ban=2&ban=3',
  '/app/appeals?status=all',
  '/app/players?show=all',
  '/app/players?show=watched',
  '/app/servers/new?game=minecraft',
];

/** These paths, or else those of every page that the community has something to show on, with their `:name`s filled. */
export async function pagesOf(world: World, paths: string[] = []) {
  const values = await pathValues(world);
  const all = [...ROUTES.filter(({ method }) => method === 'GET').map(({ path }) => path), ...VARIANTS];
  return (paths.length > 0 ? paths : all)
    .map((path) => path.replace(/:(\w+)/g, (whole, name) => String(values[name] ?? whole)))
    .filter((path) => !path.includes(':') && !/\/(download|steam)\b/.test(path));
}
