import type { ServedLists } from '../../adapters/adapter.ts';
import { adapterFor, adapters } from '../../adapters/registry.ts';
import { bansToList } from '../bans/served.ts';
import type { App } from '../core/app.ts';
import { isUuid } from '../db/sql.ts';
import type { Db, Org, Server } from '../db/tables.ts';
import { groupsOf } from '../groups/queries.ts';
import { type Listing, type Question, whitelistOf } from '../groups/standings.ts';
import type { ListSource } from './list-cache.ts';

/** A longer list is not kept member by member, and is read whole after each change. */
const MOST_MEMBERS_KEPT = 20_000;

type Subject = Omit<Question, 'now'> & { format: ServedLists };

export function serverBans(app: App, token: string): ListSource {
  return {
    topic: 'bans',
    async render() {
      const found = await serverOfToken(app.db, token);
      if (!found) return undefined;
      const { org, server, format } = found;
      const bans = await bansToList(app.db, server, app.clock.now());
      // Some readers take an empty answer for a failure.
      const text = format.renderBans(bans) || '// Nobody is banned.\n';
      return { orgId: org.id, serverId: server.id, revision: org.revision, text };
    },
  };
}

export function serverAdmins(app: App, token: string): ListSource {
  return admins(app, async () => {
    const found = await serverOfToken(app.db, token);
    return found && { ...found, on: found.server, groups: await groupsOf(app.db, found.org.id) };
  });
}

export function groupAdmins(app: App, groupId: string): ListSource {
  return admins(app, async () => {
    const query = app.db.selectFrom('groups').selectAll().where('id', '=', groupId);
    const group = isUuid(groupId) ? await query.executeTakeFirst() : undefined;
    return group && sharedList(app.db, group.orgId, ({ id }) => id === group.id);
  });
}

/** A list of some of an org's groups, which any server of the games that fetch lists may read. */
async function sharedList(
  db: Db,
  orgId: string,
  includes: (group: { id: string }) => boolean,
): Promise<Subject | undefined> {
  const org = await orgById(db, orgId);
  const groups = (await groupsOf(db, orgId)).filter(includes);
  const reader = adapters.find(({ servedLists }) => servedLists);
  if (!org || !reader?.servedLists) return undefined;
  const scopes = [reader.game.toUpperCase(), ...groups.flatMap(({ scope }) => scope ?? [])];
  return { org, groups, on: { scopes }, format: reader.servedLists };
}

function admins(app: App, findSubject: () => Promise<Subject | undefined>): ListSource {
  let kept: Listing | undefined;
  return {
    topic: 'whitelist',
    async render(changed) {
      const subject = await findSubject();
      if (!subject) return undefined;
      const { org, on, format } = subject;
      const playerIds = kept && changed;
      const found = await whitelistOf(app.db, { ...subject, now: app.clock.now(), playerIds });
      const listing = kept && playerIds ? patch(kept, playerIds, found) : found;
      kept = listing.size <= MOST_MEMBERS_KEPT ? listing : undefined;
      const text = format.renderAdmins([...listing.values()].flat());
      return { orgId: org.id, serverId: 'id' in on ? on.id : undefined, revision: org.revision, text };
    },
  };
}

function patch(listing: Listing, playerIds: string[], found: Listing): Listing {
  for (const playerId of playerIds) {
    const members = found.get(playerId);
    if (members) listing.set(playerId, members);
    else listing.delete(playerId);
  }
  return listing;
}

function orgById(db: Db, id: string): Promise<Org | undefined> {
  return db.selectFrom('orgs').selectAll().where('id', '=', id).executeTakeFirst();
}

/** The org's revision is read no later than anything that the list is made from. */
async function serverOfToken(
  db: Db,
  token: string,
): Promise<{ org: Org; server: Server; format: ServedLists } | undefined> {
  if (!/^\w+$/.test(token)) return undefined;
  const servers = db.selectFrom('servers').where('listToken', '=', token);
  const org = await db
    .selectFrom('orgs')
    .selectAll()
    .where('id', '=', servers.select('orgId'))
    .executeTakeFirst();
  const server = org && (await servers.selectAll().executeTakeFirst());
  const format = server && adapterFor(server.game).servedLists;
  return org && server && format && { org, server, format };
}
