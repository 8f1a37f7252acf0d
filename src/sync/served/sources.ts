import type { ServedLists } from '../../../adapters/adapter.ts';
import { adapterFor, adapters } from '../../../adapters/registry.ts';
import { bansToList } from '../../bans/served.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { Db, Org, Server } from '../../db/tables.ts';
import { groupsOf } from '../../whitelist/groups/queries.ts';
import { writeRoutes } from '../../whitelist/groups/routes.ts';
import {
  addToListing,
  anyServer,
  type Listing,
  listedOn,
  liveGroups,
  type Question,
  whitelistOf,
} from '../../whitelist/groups/standings.ts';
import { groupsTagged } from '../../whitelist/groups/tags.ts';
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

/** A follower is another Gatehouse's remote import, which is told the members' routes as well. */
export type Reader = 'follower' | 'anyone';

export function serverAdmins(app: App, token: string, reader: Reader): ListSource {
  return admins(app, reader, async () => {
    const found = await serverOfToken(app.db, token);
    return found && { ...found, on: found.server, groups: await groupsOf(app.db, found.org.id) };
  });
}

export function groupAdmins(app: App, groupId: string, reader: Reader): ListSource {
  return admins(app, reader, async () => {
    const org = await orgOwning(app.db, 'groups', groupId);
    return org && sharedList(app.db, org, [{ id: groupId }]);
  });
}

export function tagAdmins(app: App, tagId: string, reader: Reader): ListSource {
  return admins(app, reader, async () => {
    const org = await orgOwning(app.db, 'tags', tagId);
    return org && sharedList(app.db, org, await groupsTagged(app.db, tagId));
  });
}

/** A list of some of an org's groups, which any server of the games that fetch lists may read. */
async function sharedList(db: Db, org: Org, included: { id: string }[]): Promise<Subject | undefined> {
  const groups = (await groupsOf(db, org.id)).filter((group) => included.some(({ id }) => id === group.id));
  const format = adapters.find(({ servedLists }) => servedLists)?.servedLists;
  return format && { org, groups, on: anyServer(groups), format };
}

function admins(app: App, reader: Reader, findSubject: () => Promise<Subject | undefined>): ListSource {
  let kept: Listing | undefined;
  return {
    topic: 'whitelist',
    async render(changed) {
      const subject = await findSubject();
      if (!subject) return undefined;
      const { org, on, format } = subject;
      const question = { ...subject, now: app.clock.now() };
      const list = format.startAdmins();
      let listing: Listing | undefined;
      if (kept && changed) {
        listing = patch(kept, changed, await whitelistOf(app.db, { ...question, playerIds: changed }));
        for (const members of listing.values()) list.add(members);
      } else {
        listing = new Map();
        for await (const members of listedOn(app.db, question)) {
          list.add(members);
          if (listing) addToListing(listing, members);
          // A follower's routes need every member.
          if (tooLong(listing) && reader !== 'follower') listing = undefined;
        }
      }
      kept = tooLong(listing) ? undefined : listing;
      const granting = liveGroups(question).filter(({ permissions }) => permissions.length > 0);
      const routes =
        listing && reader === 'follower' ? writeRoutes(granting, [...listing.values()].flat()) : '';
      const text = list.render() + routes;
      return { orgId: org.id, serverId: 'id' in on ? on.id : undefined, revision: org.revision, text };
    },
  };
}

const tooLong = (listing: Listing | undefined): boolean => !listing || listing.size > MOST_MEMBERS_KEPT;

function patch(listing: Listing, playerIds: string[], found: Listing): Listing {
  for (const playerId of playerIds) {
    const members = found.get(playerId);
    if (members) listing.set(playerId, members);
    else listing.delete(playerId);
  }
  return listing;
}

async function orgOwning(db: Db, table: 'groups' | 'tags', id: string): Promise<Org | undefined> {
  if (!isUuid(id)) return undefined;
  const orgId = db.selectFrom(table).select('orgId').where('id', '=', id);
  return db.selectFrom('orgs').selectAll().where('id', '=', orgId).executeTakeFirst();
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
