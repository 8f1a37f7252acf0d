import { adapterFor } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { namedOrId } from '../db/sql.ts';
import type { Db, Server } from '../db/tables.ts';
import { invalid, notFound } from '../platform/errors.ts';
import { publicAddress } from '../platform/settings.ts';
import { listOf } from '../platform/text.ts';
import { consoleOf } from './options.ts';

export function serversOf(db: Db, orgId: string): Promise<Server[]> {
  return db.selectFrom('servers').selectAll().where('orgId', '=', orgId).orderBy('name').execute();
}

export function serverById(db: Db, id: string): Promise<Server | undefined> {
  return db.selectFrom('servers').selectAll().where('id', '=', id).executeTakeFirst();
}

export async function findServer({ db, org }: View, name: string): Promise<Server> {
  const server = await db
    .selectFrom('servers')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(namedOrId(name))
    .executeTakeFirst();
  if (!server) throw notFound(`There is no server called "${name}". /server list shows them all.`);
  return server;
}

export async function listServers(app: App, actor: Actor): Promise<Server[]> {
  const { db, org } = await view(app, actor, 'viewer');
  return serversOf(db, org.id);
}

/** A sentence to add to the confirmation of letting go of servers, if a game would keep our whitelist. */
export function whitelistLeftBehind(servers: readonly Server[]): string {
  const names = servers.filter(({ whitelistMode }) => whitelistMode !== 'off').map(({ name }) => name);
  if (names.length === 0) return '';
  return ` The whitelist stays in the game on ${listOf(names)}, unless you first run /server whitelist mode:off.`;
}

export interface ListAddress {
  url: string;
  /** The game server's config file in which the address goes. */
  file: string;
  fetchedAt: Date | null;
}

export interface ServerAddresses {
  server: Server;
  admins: ListAddress;
  bans: ListAddress;
}

/** Undefined for a game that fetches no lists. They hold a secret: show them only to managers. */
export function addressesOf(app: App, server: Server): ServerAddresses | undefined {
  const files = adapterFor(server.game).servedLists?.hostsFiles;
  const url = (list: string): string => publicAddress(app.settings, `/lists/${server.listToken}/${list}.cfg`);
  return (
    files && {
      server,
      admins: { url: url('admins'), file: files.admins, fetchedAt: server.adminsFetchedAt },
      bans: { url: url('bans'), file: files.bans, fetchedAt: server.bansFetchedAt },
    }
  );
}

export function requireAddresses(app: App, server: Server): ServerAddresses {
  const addresses = addressesOf(app, server);
  if (addresses) return addresses;
  const { title } = adapterFor(server.game);
  throw invalid(
    'server',
    `${title} fetches no lists, so there is nothing to paste: we reach it over ${consoleOf(server).name}.`,
  );
}

export async function serverAddresses(
  app: App,
  actor: Actor,
  input: { server: string },
): Promise<ServerAddresses> {
  return requireAddresses(app, await findServer(await view(app, actor, 'manager'), input.server));
}
