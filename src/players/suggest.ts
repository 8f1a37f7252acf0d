import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { contains } from '../db/sql.ts';
import { formatIdentifier } from '../identifiers/parse.ts';
import { idsOfAccounts } from './queries.ts';

export interface Suggestion {
  name: string;
  value: string;
}

const LIMIT = 25;

/** Players whose in-game name or Discord username holds what was typed: those online first, then the latest seen. */
export async function suggestPlayers(app: App, actor: Actor, typed: string): Promise<Suggestion[]> {
  const { db, org } = await view(app, actor, 'viewer');
  const text = typed.trim();
  const seen = await db
    .selectFrom('accounts')
    .leftJoin('servers', 'servers.id', 'accounts.lastServerId')
    .select(['accounts.id', 'accounts.name', 'online', 'servers.name as server'])
    .where('accounts.orgId', '=', org.id)
    .where('lastSeenAt', 'is not', null)
    .where(contains('accounts.name', text))
    .orderBy('online', 'desc')
    .orderBy('lastSeenAt', 'desc')
    .limit(LIMIT)
    .execute();
  const ids = await idsOfAccounts(
    db,
    org.id,
    seen.map(({ id }) => id),
  );
  const inGame = seen.flatMap((account) => {
    const id = ids.find(({ accountId }) => accountId === account.id);
    if (!id) return [];
    const value = formatIdentifier(id);
    const where = account.online ? `online on ${account.server}` : 'offline';
    return [{ name: `${account.name} · ${where} · ${value}`, value }];
  });
  if (text.length < 2 || inGame.length === LIMIT) return inGame;

  const members = await db
    .selectFrom('players')
    .select(['discordId', 'username'])
    .where('orgId', '=', org.id)
    .where(sql<boolean>`starts_with(lower(username), lower(${text.replace(/^@/, '')}))`)
    .limit(LIMIT - inGame.length)
    .execute();
  const inDiscord = members.map((member) => ({
    name: `@${member.username} · Discord member, with all their ids`,
    value: `<@${member.discordId}>`,
  }));
  return [...inGame, ...inDiscord];
}
