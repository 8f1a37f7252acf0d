import type { GameId } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, BanEntry, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { HIDDEN_ADDRESS } from '../identifiers/show.ts';
import { groupBy } from '../platform/group-by.ts';
import { otherReadings } from '../players/bare-ids.ts';
import { type Country, countriesOf } from '../players/country.ts';
import { type HeldId, lookUpIds } from '../players/queries.ts';
import { serversOf } from '../servers/queries.ts';
import { bansById, coveredIds, findBan, identifierOf } from './queries.ts';
import { enforcedOn, targets } from './reach.ts';

/** How a ban, or its removal, stands on one server. */
export interface EntryState
  extends Pick<BanEntry, 'syncStatus' | 'syncedAt' | 'lastSyncError' | 'lastSyncJobId'> {
  action: 'ban' | 'unban';
  serverId: string;
  serverName: string;
  /** Set when it waits for the server to fetch its list: when that will be. */
  takesEffectAt?: string | undefined;
}

export interface BanDetail extends Ban {
  /** `claimed` marks an id that was linked to the banned member but never verified. */
  covers: (GameId & { claimed: boolean })[];
  /** Ids that the banned member only claimed, and that the ban does not cover. */
  leftOut: GameId[];
  playerName: string | null;
  /** Of a banned address, for those who may see it. */
  country: Country | null;
  entries: EntryState[];
  /** The servers in its scope that have no way to enforce it. */
  unenforcedOn: string[];
  /** For an id that no server has shown: the same digits as an id that one of those servers would take. */
  mayHaveMeant: GameId[];
}

export async function getBan(app: App, actor: Actor, input: { banId: string }): Promise<BanDetail> {
  const seen = await view(app, actor, 'viewer');
  const ban = await findBan(seen, input.banId);
  return (await detailer(seen, [ban]))(ban);
}

/** The same bans as they are now. */
export async function refreshBans(
  app: App,
  actor: Actor,
  bans: readonly Pick<Ban, 'id'>[],
): Promise<BanDetail[]> {
  const seen = await view(app, actor, 'viewer');
  const found = await bansById(
    seen.db,
    bans.map(({ id }) => id),
  );
  return describeBans(
    seen,
    found.filter(({ orgId }) => orgId === seen.org.id),
  );
}

/** Hides addresses from those who may not see them. */
export async function describeBans(seen: View, bans: readonly Ban[]): Promise<BanDetail[]> {
  return bans.map(await detailer(seen, bans));
}

async function detailer({ db, org, level }: View, bans: readonly Ban[]): Promise<(ban: Ban) => BanDetail> {
  const ids = bans.map(({ id }) => id);
  const servers = await serversOf(db, org.id);
  const rows = await coveredIds(db, ids);
  const covered = rows.filter(({ removed }) => !removed);
  const leftOut = groupBy(
    rows.filter(({ removed, claimed }) => removed && claimed),
    (id) => id.banId,
  );
  const freeing = new Set(rows.filter(({ removed }) => removed).map(({ banId }) => banId));
  const held = await lookUpIds(db, org.id, covered);
  const entries = await db.selectFrom('banEntries').selectAll().where(oneOf('orgBanId', ids)).execute();
  const entriesOf = groupBy(entries, (entry) => entry.orgBanId);
  const coversOf = groupBy(covered, (id) => id.banId);
  const addresses = bans.flatMap((ban) => (ban.identifierType === 'ip' ? ban.identifierValue : []));
  const countries = await countriesOf(atLeast(level, 'moderator') ? addresses : []);

  return (ban) => {
    const covers = coversOf.get(ban.id) ?? [];
    const entryOn = (server: Server): BanEntry | undefined =>
      entriesOf.get(ban.id)?.find(({ serverId }) => serverId === server.id);
    const enforceable = ban.status === 'active' && ban.enforcedAs.length > 0;
    const unable = servers.filter(
      (server) => enforceable && targets(ban, server) && !enforcedOn(ban, server),
    );
    const playerName = covers.map((id) => held.get(idKey(id))?.name).find(Boolean) ?? null;
    return {
      ...ban,
      identifierValue:
        ban.identifierType === 'ip' && !atLeast(level, 'moderator') ? HIDDEN_ADDRESS : ban.identifierValue,
      covers: covers.map(({ type, value, claimed }) => ({
        type,
        value,
        claimed: claimed || unverified(ban, held.get(idKey({ type, value }))),
      })),
      leftOut: (leftOut.get(ban.id) ?? []).map(({ type, value }) => ({ type, value })),
      playerName,
      country: countries.get(ban.identifierValue) ?? null,
      entries: servers.flatMap((server) => stateOn(server, ban, entryOn(server), freeing.has(ban.id)) ?? []),
      unenforcedOn: unable.map(({ name }) => name),
      mayHaveMeant: (playerName ? [] : otherReadings(identifierOf(ban))).filter(({ type }) =>
        unable.some(({ enforces }) => enforces.includes(type)),
      ),
    };
  };
}

/** Whether staff linked the id to the banned member without vouching for it. */
function unverified(ban: Ban, id: HeldId | undefined): boolean {
  return id?.discordId === ban.identifierValue && !id.verified;
}

/** After a change to many bans their entries lag behind, and one that lags must not pass for synced. */
function stateOn(
  server: Server,
  ban: Ban,
  entry: BanEntry | undefined,
  hasIdTakenOff: boolean,
): EntryState | undefined {
  const action = enforcedOn(ban, server) ? 'ban' : 'unban';
  if (!entry && action === 'unban') return undefined;
  const current = entry?.action === action && (action === 'unban' || entry.revision >= ban.revision);
  const fresh = {
    action,
    syncStatus: 'pending',
    syncedAt: null,
    lastSyncError: null,
    lastSyncJobId: null,
  } as const;
  const freesAnId = hasIdTakenOff && !!server.bansFetchedAt && ban.bannedAt <= server.bansFetchedAt;
  return entryState(server, current ? entry : fresh, freesAnId);
}

/** `freesAnId`: the ban goes on, but no longer covers an id that the server's last list may hold. */
export function entryState(
  server: Server,
  entry: Pick<BanEntry, 'action' | 'syncStatus' | 'syncedAt' | 'lastSyncError' | 'lastSyncJobId'>,
  freesAnId = false,
): EntryState {
  const { syncStatus, syncedAt, lastSyncError, lastSyncJobId } = entry;
  const action = entry.action === 'unban' ? 'unban' : 'ban';
  const state: EntryState = {
    serverId: server.id,
    serverName: server.name,
    action,
    syncStatus,
    syncedAt,
    lastSyncError,
    lastSyncJobId,
  };
  if (syncStatus === 'synced') return state;
  const { servedLists } = adapterFor(server.game);
  if (servedLists && (action === 'unban' || freesAnId || !server.host))
    return { ...state, takesEffectAt: servedLists.fetchedAt };
  // A backlog is not rewritten row by row when its server goes down.
  const down = !server.connectedAt && server.lastError;
  return down ? { ...state, syncStatus: 'failed', lastSyncError: server.lastError } : state;
}
