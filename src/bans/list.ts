import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { atLeast, requireLevel } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { BanStatus } from '../db/tables/bans.ts';
import type { Ban, Server } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { hideAddress } from '../identifiers/show.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../platform/page.ts';
import { identifiersWithClaims } from '../players/queries.ts';
import { type PlayerRef, resolvePlayer } from '../players/resolve.ts';
import { findServer, serversOf } from '../servers/queries.ts';
import { readScope } from '../servers/scopes.ts';
import { type BanDetail, describeBans, type EntryState, entryState } from './detail.ts';
import { bansHitting, bansOfHits } from './queries.ts';
import { byLongest, targets, targetsSql } from './reach.ts';
import { asServerOnly, type ServerOnlyBan, serverOnlyBansById } from './server-only.ts';
import { seenAs } from './still-out.ts';
import type { TextMatch } from './text-match.ts';

export interface BanFilter extends PageRequest {
  player?: PlayerRef | undefined;
  /** `waiting` is any ban or unban that some server has not confirmed. */
  status?: BanStatus | 'waiting' | 'all' | undefined;
  /** Only bans that reach this server. */
  server?: string | undefined;
  /** Only bans that this text was found to match. */
  matching?: TextMatch | undefined;
}

export type ServerOnlyDetail = ServerOnlyBan & { state: EntryState };
export type Listed =
  { ban: BanDetail; serverOnly?: undefined } | { serverOnly: ServerOnlyDetail; ban?: undefined };

/** Marks a cursor that is still among the server-only bans. */
const SERVER_ONLY = 's';

/** Newest first. */
export async function listBans(app: App, actor: Actor, filter: BanFilter): Promise<Page<BanDetail>> {
  const { seen, subject } = await prepare(app, actor, filter);
  const page = toPage(await orgBans(seen, subject, filter), filter.limit, (ban) => ban.number);
  return { ...page, items: await describeBans(seen, page.items) };
}

/** As `listBans`, but for a server, a player or a text the server-only bans come first. */
export async function listAllBans(app: App, actor: Actor, filter: BanFilter): Promise<Page<Listed>> {
  const { seen, subject } = await prepare(app, actor, filter);
  const { cursor, limit, status = 'all' } = filter;
  const among = cursor === undefined || cursor.startsWith(SERVER_ONLY);
  const wanted =
    among &&
    (subject.server || subject.identifiers || subject.matching) &&
    (status === 'all' || status === 'active');
  const own = wanted ? await serverOnly(seen, subject, cursor?.slice(1), limit + 1) : [];
  const rest = { ...filter, cursor: among ? undefined : cursor, limit: limit - own.length };
  const bans = await describeBans(seen, await orgBans(seen, subject, rest));
  const rows: Listed[] = [...own.map((entry) => ({ serverOnly: entry })), ...bans.map((ban) => ({ ban }))];
  return toPage(rows, limit, (row) => (row.ban ? row.ban.number : `${SERVER_ONLY}${row.serverOnly.id}`));
}

/** The same server-only bans as they are now. */
export async function refreshServerOnly(app: App, actor: Actor, ids: number[]): Promise<ServerOnlyDetail[]> {
  const seen = await view(app, actor, 'viewer');
  return describeServerOnly(seen, await serverOnlyBansById(seen.db, seen.org.id, ids));
}

/**
 * The longest ban that keeps the player out: anywhere, or on a server of `scope`. Shadow bans keep nobody out.
 * A scope that no server is in matches the bans that are everywhere.
 */
export async function checkBan(
  app: App,
  actor: Actor,
  input: { identifier: PlayerRef; scope?: string | undefined },
): Promise<BanDetail | undefined> {
  const seen = await view(app, actor, 'viewer');
  const { db, org, now } = seen;
  const identifier = await resolvePlayer(app, actor, input.identifier, 'identifier');
  // A member is kept out by a ban on any id that they have linked. An id is not, by a ban on someone who only claims it.
  const identifiers =
    identifier.type === 'discord_id' ? await identifiersWithClaims(db, org.id, identifier) : [identifier];
  const scope = await readScope(seen, input.scope);
  const servers = scope ? (await serversOf(db, org.id)).filter(({ scopes }) => scopes.includes(scope)) : [];
  const reaches = (ban: Ban): boolean =>
    !scope ||
    (!ban.serverIds && (ban.scope === null || ban.scope === scope)) ||
    (servers.length > 0 && servers.every((server) => targets(ban, server)));
  const bans = bansOfHits(await bansHitting(db, org.id, identifiers))
    .filter((ban) => !ban.shadow && !(ban.expiresAt && ban.expiresAt <= now) && reaches(ban))
    .sort(byLongest);
  return bans.length > 0 ? (await describeBans(seen, bans.slice(0, 1)))[0] : undefined;
}

interface Subject {
  identifiers: Identifier[] | undefined;
  server: Server | undefined;
  matching: TextMatch | undefined;
}

async function prepare(app: App, actor: Actor, filter: BanFilter): Promise<{ seen: View; subject: Subject }> {
  const seen = await view(app, actor, 'viewer');
  const identifier = filter.player === undefined ? undefined : await resolvePlayer(app, actor, filter.player);
  if (identifier?.type === 'ip') requireLevel(seen.level, 'moderator');
  const identifiers = identifier && (await identifiersWithClaims(seen.db, seen.org.id, identifier));
  const server = filter.server === undefined ? undefined : await findServer(seen, filter.server);
  return { seen, subject: { identifiers, server, matching: filter.matching } };
}

/** Gives one row more than the limit. */
async function orgBans(seen: View, { identifiers, server }: Subject, filter: BanFilter): Promise<Ban[]> {
  const { db, org } = seen;
  const { status = 'all', cursor, limit } = filter;
  let query = db.selectFrom('orgBans').selectAll().where('orgId', '=', org.id);
  if (identifiers) {
    const hits = [
      ...(await bansHitting(db, org.id, identifiers, { ended: true })),
      ...(await bansHitting(db, org.id, await seenAs(seen, identifiers))),
    ];
    query = query.where(
      oneOf(
        'id',
        hits.map(({ ban }) => ban.id),
      ),
    );
  }
  if (filter.matching) query = query.where(filter.matching.bans);
  const here = server ? sql`server_id = ${server.id}` : sql`true`;
  const unconfirmed = sql<boolean>`exists (
    select from ban_entries where org_ban_id = org_bans.id and sync_status <> 'synced' and ${here})`;
  if (server) query = query.where(sql<boolean>`(${targetsSql(server)} or ${unconfirmed})`);
  if (status === 'waiting') query = query.where(unconfirmed);
  else if (status !== 'all') query = query.where('status', '=', status);
  if (cursor !== undefined) query = query.where(sql<boolean>`number < ${cursorNumber(cursor)}::bigint`);
  return query
    .orderBy('number', 'desc')
    .limit(limit + 1)
    .execute();
}

async function serverOnly(
  seen: View,
  subject: Subject,
  cursor: string | undefined,
  limit: number,
): Promise<ServerOnlyDetail[]> {
  let query = seen.db
    .selectFrom('banEntries')
    .innerJoin('servers', 'servers.id', 'serverId')
    .selectAll('banEntries')
    .select('servers.name as serverName')
    .where('orgId', '=', seen.org.id)
    .where('orgBanId', 'is', null);
  if (subject.server) query = query.where('serverId', '=', subject.server.id);
  if (subject.matching) query = query.where(subject.matching.serverOnly);
  if (subject.identifiers)
    query = query.where(
      oneOf(
        'identifierValue',
        subject.identifiers.map(({ value }) => value),
      ),
    );
  if (cursor !== undefined) query = query.where('banEntries.id', '<', cursorNumber(cursor));
  return describeServerOnly(
    seen,
    asServerOnly(await query.orderBy('banEntries.id', 'desc').limit(limit).execute()),
  );
}

async function describeServerOnly(
  { db, org, level }: View,
  bans: ServerOnlyBan[],
): Promise<ServerOnlyDetail[]> {
  const servers = await serversOf(db, org.id);
  return bans.flatMap((ban) => {
    const server = servers.find(({ id }) => id === ban.serverId);
    const identifier = atLeast(level, 'moderator') ? ban.identifier : hideAddress(ban.identifier);
    return server
      ? [{ ...ban, identifier, identifierValue: identifier.value, state: entryState(server, ban) }]
      : [];
  });
}
