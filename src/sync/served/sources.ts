import type { ServedLists } from '../../../adapters/adapter.ts';
import { adapterFor, adapters } from '../../../adapters/registry.ts';
import { bansToList, serverOnlyBansToList } from '../../bans/served.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { Db, Org, Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { groupsOf } from '../../whitelist/groups/queries.ts';
import { writeGroupMarks } from '../../whitelist/groups/routes.ts';
import {
  anyServer,
  listedOn,
  liveGroups,
  type Question,
  whitelistOf,
} from '../../whitelist/groups/standings.ts';
import { groupsTagged } from '../../whitelist/groups/tags.ts';
import { AdminPages } from './admin-pages.ts';
import { BanPages, bansSource } from './ban-pages.ts';
import type { ListSource } from './list-cache.ts';
import { lengthOf, toPiece } from './pieces.ts';

type Subject = Omit<Question, 'now'> & { format: ServedLists };

export function serverBans(app: App, token: string): ListSource {
  const pages = new BanPages();
  let reachDrawn = '';
  let outlastedBefore: number[] = [];
  return bansSource(app.db, async () => {
    const { db, clock } = app;
    const found = await serverOfToken(db, token);
    if (!found) return undefined;
    const { org, server, format } = found;
    const reach = JSON.stringify([server.scopes, server.enforces]);
    if (reach !== reachDrawn) pages.dropPagesOf('all');
    reachDrawn = reach;

    const serverOnly = await serverOnlyBansToList(db, server, clock.now());
    const outlasted = [...serverOnly.values()].flatMap(({ outlasts }) => outlasts);
    pages.dropPagesOf([...outlastedBefore, ...outlasted]);
    outlastedBefore = outlasted;
    const ours = await pages.update(db, org, async (span) => {
      const bans = await bansToList(db, server, span, clock.now());
      return format.renderBans(bans.filter(({ id }) => !serverOnly.has(idKey(id))));
    });
    const pieces = [...ours, toPiece(format.renderBans(serverOnly.values()))];
    // Some readers take an empty answer for a failure.
    if (lengthOf(pieces) === 0) pieces.push(toPiece('// Nobody is banned.\n'));
    return { orgId: org.id, serverId: server.id, revision: org.revision, pieces };
  });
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
  let pages: AdminPages | undefined;
  return {
    topic: 'whitelist',
    async render(changed) {
      const subject = await findSubject();
      if (!subject) return undefined;
      const { org, on, format } = subject;
      const question = { ...subject, now: app.clock.now() };
      const groups = liveGroups(question);
      if (pages && changed) {
        const listed = await whitelistOf(app.db, { ...question, playerIds: changed });
        await pages.replace(changed, [...listed.values()].flat(), groups);
      } else {
        pages = new AdminPages(format.startAdmins(), reader === 'follower');
        await pages.fill(listedOn(app.db, question), groups);
      }
      const granting = groups.filter(({ permissions }) => permissions.length > 0);
      const pieces = [...pages.pieces, toPiece(reader === 'follower' ? writeGroupMarks(granting) : '')];
      return { orgId: org.id, serverId: 'id' in on ? on.id : undefined, revision: org.revision, pieces };
    },
  };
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
