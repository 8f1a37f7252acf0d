import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { anyFound, findText } from '../db/search/find.ts';
import { NAMES } from '../db/search/sources.ts';
import { keyOfName, oneOf } from '../db/sql.ts';
import { formatIdentifier } from '../identifiers/parse.ts';
import { findFormerNames } from './former-names.ts';
import { usernameStartsWith } from './namesakes.ts';
import { idsOfAccounts } from './queries.ts';

/** Someone whom a typed name may mean. */
export interface Candidate {
  /** In game, or for a member their username after an `@`. */
  name: string;
  /** The name that matched, when it is one that they had before. */
  formerName?: string | undefined;
  /** What names them in a `player` option. */
  value: string;
  /** Undefined for a game account. */
  discordId?: string;
  /** The server that they are on now. */
  onlineOn?: string | undefined;
}

const LIMIT = 25;

/**
 * Players whose in-game name or Discord username holds what was typed: those online first, then the latest seen.
 * Those who only had such a name before come last.
 */
export async function suggestPlayers(app: App, actor: Actor, typed: string): Promise<Candidate[]> {
  const seen = await view(app, actor, 'viewer');
  const text = typed.trim().replace(/^name:/i, '');
  const named = await findText(seen.db, seen.org.id, NAMES, text);
  const inGame = await accountsWhere(seen, anyFound('accounts.id', [named]));
  if (text.length < 2 || inGame.length === LIMIT) return inGame;

  const members = await seen.db
    .selectFrom('players')
    .select(['discordId', 'username'])
    .where('orgId', '=', seen.org.id)
    .where(usernameStartsWith(text))
    .orderBy(sql`lower(username) using ~<~`)
    .limit(LIMIT - inGame.length)
    .execute();
  const inDiscord = members.flatMap(({ discordId, username }) =>
    discordId ? [{ name: `@${username}`, value: `<@${discordId}>`, discordId }] : [],
  );
  const found = [...inGame, ...inDiscord];
  const former = found.length < LIMIT ? await findFormerNames(seen, text) : new Map<string, string>();
  if (former.size === 0) return found;
  const renamed = await accountsWhere(seen, oneOf('accounts.id', [...former.keys()].slice(0, LIMIT)), former);
  return [...found, ...renamed.filter(({ value }) => !found.some((each) => each.value === value))].slice(
    0,
    LIMIT,
  );
}

/** The game accounts whose whole name looks like this one. */
export function playersNamed(seen: View, name: string): Promise<Candidate[]> {
  return accountsWhere(seen, sql`name_key = ${keyOfName(name)}`);
}

/** Those of the names that no player is known by. */
export async function unknownNames(app: App, actor: Actor, names: readonly string[]): Promise<string[]> {
  const unknown: string[] = [];
  for (const name of names) {
    if ((await playersNamed(await view(app, actor, 'viewer'), name)).length === 0) unknown.push(name);
  }
  return unknown;
}

async function accountsWhere(
  { db, org }: View,
  matches: RawBuilder<SqlBool>,
  formerNames?: ReadonlyMap<string, string>,
): Promise<Candidate[]> {
  const accounts = await db
    .selectFrom('accounts')
    .leftJoin('servers', 'servers.id', 'accounts.lastServerId')
    .select(['accounts.id', 'accounts.name', 'online', 'servers.name as server'])
    .where('accounts.orgId', '=', org.id)
    .where('accounts.name', 'is not', null)
    .where(matches)
    .orderBy('online', 'desc')
    .orderBy(sql`last_seen_at desc nulls last`)
    .limit(LIMIT)
    .execute();
  const ids = await idsOfAccounts(
    db,
    org.id,
    accounts.map(({ id }) => id),
  );
  return accounts.flatMap(({ id: accountId, name, online, server }) => {
    const id = ids.find((held) => held.accountId === accountId);
    // Nobody marks the players of a removed server as gone.
    const onlineOn = online && server ? server : undefined;
    return id
      ? [{ name: name ?? '', value: formatIdentifier(id), onlineOn, formerName: formerNames?.get(accountId) }]
      : [];
  });
}
