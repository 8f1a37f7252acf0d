import { type RawBuilder, sql } from 'kysely';
import type { GameId } from '../../adapters/adapter.ts';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { requireLevel } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import { anyFound, findText } from '../db/search/find.ts';
import { NAMES, USERNAMES } from '../db/search/sources.ts';
import { oneOf } from '../db/sql.ts';
import type { Player } from '../db/tables.ts';
import { distinctIds } from '../identifiers/key.ts';
import { parseIdentifier } from '../identifiers/parse.ts';
import { groupBy } from '../platform/group-by.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../platform/page.ts';
import { readBareId } from './bare-ids.ts';
import { hadNameHolding } from './former-names.ts';
import { idsOfAccounts } from './queries.ts';

export interface AccountSummary {
  id: string;
  ids: GameId[];
  verified: boolean;
  name: string | null;
  note: string | null;
  online: boolean;
  lastSeenAt: Date | null;
  lastServerName: string | null;
}

export interface PlayerSummary extends Pick<Player, 'id' | 'discordId' | 'username' | 'note' | 'createdAt'> {
  accounts: AccountSummary[];
}

export interface PlayerFilter extends PageRequest {
  /** Part of a present or former in-game name or of a Discord username, or any id. For moderators, an address or range too. */
  search?: string | undefined;
  online?: boolean | undefined;
  /** Whether they are a member with a game account. */
  linked?: boolean | undefined;
}

/** The player under whom an account is listed: its claimant, if it has one. */
const LISTED_UNDER = sql<string>`coalesce(claimant_id, player_id)`;

/** Those whom the org came to know last come first. */
export async function listPlayers(
  app: App,
  actor: Actor,
  filter: PlayerFilter,
): Promise<Page<PlayerSummary>> {
  const seen = await view(app, actor, 'viewer');
  const { search, online, linked, cursor, limit } = filter;
  let query = seen.db.selectFrom('players').selectAll().where('orgId', '=', seen.org.id);
  query = query.where(
    sql<boolean>`not exists (select from accounts where player_id = players.id and claimant_id is not null)`,
  );
  if (search?.trim()) query = query.where(await matching(seen, search.trim()));
  if (online !== undefined) query = query.where(sql<boolean>`${hasAccount(seen, sql`online`)} = ${online}`);
  if (linked !== undefined) {
    query = query.where(sql<boolean>`(discord_id is not null
      and exists (select from accounts where player_id = players.id or claimant_id = players.id)) = ${linked}`);
  }
  if (cursor !== undefined) query = query.where('serial', '<', cursorNumber(cursor));
  const rows = await query
    .orderBy('serial', 'desc')
    .limit(limit + 1)
    .execute();
  const page = toPage(rows, limit, ({ serial }) => serial);
  return { ...page, items: await summarise(seen, page.items) };
}

function hasAccount({ org }: View, which: RawBuilder<unknown>): RawBuilder<boolean> {
  return sql<boolean>`(players.id in (select ${LISTED_UNDER} from accounts where org_id = ${org.id} and ${which}))`;
}

async function matching(seen: View, search: string): Promise<RawBuilder<boolean>> {
  const parsed = parseIdentifier(search);
  const identifier = parsed.ok
    ? ((await readBareId(seen.db, seen.org.id, search)) ?? parsed.identifier)
    : ({ type: 'name', value: search } as const);
  const { type, value } = identifier;
  if (type === 'name') return namedLike(seen, value);
  if (type === 'ip') {
    requireLevel(seen.level, 'moderator');
    return hasAccount(
      seen,
      sql`id in (select account_id from addresses where address::inet <<= ${value}::text::inet)`,
    );
  }
  if (type === 'discord_id') return sql<boolean>`discord_id = ${value}`;
  return hasAccount(
    seen,
    sql`id in (select account_id from identifiers where value = ${value} and type = ${type})`,
  );
}

/** Whether the text is in a player's username, or in a present or former name of an account listed under them. */
async function namedLike(seen: View, text: string): Promise<RawBuilder<boolean>> {
  const { db, org } = seen;
  const usernames = await findText(db, org.id, USERNAMES, text.replace(/^@/, ''));
  const names = [await findText(db, org.id, NAMES, text), await hadNameHolding(seen, text)];
  const named = anyFound('accounts.id', names);
  if (names.some(({ partial }) => partial)) {
    // So many match that a page fills sooner by checking players in turn. `offset 0` holds the planner to that.
    return sql`(${anyFound('players.id', [usernames])} or exists (
      select from accounts where (player_id = players.id or claimant_id = players.id) and ${named} offset 0))`;
  }
  const holders = await db.selectFrom('accounts').select(LISTED_UNDER.as('id')).where(named).execute();
  return anyFound(
    'players.id',
    [usernames],
    holders.map(({ id }) => id),
  ).$castTo<boolean>();
}

export async function summarise({ db, org }: View, players: readonly Player[]): Promise<PlayerSummary[]> {
  const playerIds = players.map(({ id }) => id);
  const rows = await db
    .selectFrom('accounts')
    .leftJoin('servers', 'servers.id', 'lastServerId')
    .select(['accounts.id', LISTED_UNDER.as('playerId'), 'verified', 'accounts.name', 'note', 'lastSeenAt'])
    // Nobody marks the players of a removed server as gone.
    .select([sql<boolean>`online and servers.id is not null`.as('online'), 'servers.name as lastServerName'])
    .where((eb) => eb.or([oneOf('playerId', playerIds), oneOf('claimantId', playerIds)]))
    .orderBy(sql`last_seen_at desc nulls last`)
    .execute();
  const accountIds = rows.map(({ id }) => id);
  const ids = groupBy(await idsOfAccounts(db, org.id, accountIds), (id) => id.accountId);
  const accounts = groupBy(rows, (row) => row.playerId);
  return players.map(({ id, discordId, username, note, createdAt }) => ({
    id,
    discordId,
    username,
    note,
    createdAt,
    accounts: (accounts.get(id) ?? []).map(({ playerId: _holder, ...account }) => ({
      ...account,
      ids: distinctIds(ids.get(account.id) ?? []),
    })),
  }));
}
