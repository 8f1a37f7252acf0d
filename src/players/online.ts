import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../platform/page.ts';
import { type HeldId, idsOfAccounts } from './queries.ts';

export interface OnlinePlayer {
  name: string;
  serverName: string;
  /** The account's first id, with whoever owns or claims it. */
  id: HeldId;
}

/** By server, then by name. */
export async function listOnline(
  app: App,
  actor: Actor,
  { serverId, cursor, limit }: PageRequest & { serverId?: string | undefined },
): Promise<Page<OnlinePlayer>> {
  const { db, org } = await view(app, actor, 'viewer');
  const start = cursor === undefined ? 0 : cursorNumber(cursor);
  const accounts = await db
    .selectFrom('accounts')
    .innerJoin('servers', 'servers.id', 'lastServerId')
    .select(['accounts.id', 'accounts.name', 'servers.name as serverName'])
    .where('accounts.orgId', '=', org.id)
    .where('accounts.name', 'is not', null)
    .where(sql<boolean>`online and connected_at is not null`)
    .$if(serverId !== undefined, (query) => query.where(sql<boolean>`servers.id::text = ${serverId}`))
    .orderBy(sql`servers.name, name_key, accounts.id`)
    .offset(start)
    .limit(limit + 1)
    .execute();
  const ids = await idsOfAccounts(
    db,
    org.id,
    accounts.map(({ id }) => id),
  );
  const players = accounts.flatMap(({ id: accountId, name, serverName }) => {
    const id = ids.find((held) => held.accountId === accountId);
    return id ? [{ name: name ?? '', serverName, id }] : [];
  });
  return toPage(players, limit, () => start + limit);
}
