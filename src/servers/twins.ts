import { isIPv6 } from 'node:net';
import { sql } from 'kysely';
import type { Db, Server } from '../db/tables.ts';
import { serverById } from './queries.ts';

// Two servers here that are one game server would undo each other's bans for ever. The one that had it first keeps
// it, and the other, its twin, is sent nothing.

/** One spelling for a console's resolved address. */
export function consoleAddress(ip: string, port: number): string {
  const plain = ip === '::1' ? '127.0.0.1' : ip.replace(/^::ffff:(?=\d+\.)/i, '');
  return isIPv6(plain) ? `[${plain}]:${port}` : `${plain}:${port}`;
}

function cameFirst(a: Server, b: Server): boolean {
  const since = ({ repointedAt, createdAt }: Server): number => (repointedAt ?? createdAt).getTime();
  return since(a) === since(b) ? a.id < b.id : since(a) < since(b);
}

/** Records that the two are one game server, and gives the one that must stand down. */
export async function recordTwins(db: Db, a: Server, b: Server): Promise<Server> {
  const [first, twin] = cameFirst(a, b) ? [a, b] : [b, a];
  await db.updateTable('servers').set({ twinOf: first.id }).where('id', '=', twin.id).execute();
  return twin;
}

/** A server, of any org, that was there before this one and is connected to the console at that address now. */
export async function earlierConnectedTo(
  db: Db,
  address: string,
  server: Server,
): Promise<Server | undefined> {
  const connected = await db
    .selectFrom('servers')
    .selectAll()
    .where('consoleAddress', '=', address)
    .where('connectedAt', 'is not', null)
    .where('id', '<>', server.id)
    .execute();
  return connected.find((other) => cameFirst(other, server));
}

/** The server that this one must leave the game server to, if any. */
export async function originalOf(db: Db, { twinOf }: Server): Promise<Server | undefined> {
  return twinOf ? serverById(db, twinOf) : undefined;
}

/** Lets the server, and any twin of it, find out afresh what they are connected to. */
export async function releaseTwins(db: Db, { id }: Server): Promise<void> {
  await db.updateTable('servers').set({ twinOf: null }).where(sql<boolean>`${id} in (id, twin_of)`).execute();
}

/** Names the other server only to its own org. */
export function twinMessage(twin: Server, original: Server): string {
  return original.orgId === twin.orgId
    ? `It is the same game server as "${original.name}", added twice, so nothing is sent through this one. Remove it, and give "${original.name}" its scopes with /server edit.`
    : 'Another community here already manages this same game server, so nothing is sent to it from yours. One of you must remove it with /server remove.';
}
