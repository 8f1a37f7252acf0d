import type { View } from '../../access/change.ts';
import { oneOf } from '../../db/sql.ts';
import type { SanctionKind } from '../../db/tables/moderation.ts';
import { type Identifier, isGameId } from '../../identifiers/parse.ts';
import { invalid } from '../../platform/errors.ts';
import { findPerson, type PersonKey } from '../../players/find.ts';
import { idsLinkedBy, idsOfAccounts, lookUpId } from '../../players/queries.ts';
import { type DoubtfulClaim, doubtfulClaims, isLeftOutUnasked } from '../claims.ts';
import { isWide } from '../wide-bans.ts';

/** The Discord id or game id that was named. Anyone can take a name or share an address, so those are refused. */
export async function onePlayer(seen: View, key: PersonKey): Promise<Identifier> {
  if ('type' in key && isWide(key.type)) {
    const what = key.type === 'ip' ? 'An address' : 'A name';
    throw invalid('player', `${what} can be anyone's. Name one player, by a game id or an @mention.`);
  }
  return (await findPerson(seen, key)).named;
}

/** Every id of the one account that a game id names, or of all the accounts that a member has linked. */
export async function gameIdsOf({ db, org }: View, named: Identifier): Promise<Identifier[]> {
  if (!isGameId(named)) return idsLinkedBy(db, org.id, [named.value]);
  const held = await lookUpId(db, org.id, named);
  return held ? idsOfAccounts(db, org.id, [held.accountId]) : [named];
}

/** The doubtful claims that staff must decide on first. A warning is worth that only if it could show in game. */
export async function claimsToAskAbout(
  { db }: View,
  kind: SanctionKind,
  claims: readonly DoubtfulClaim[],
): Promise<DoubtfulClaim[]> {
  if (kind === 'kick') return [...claims];
  const accountIds = claims.map(({ accountId }) => accountId);
  const online = await db
    .selectFrom('accounts')
    .select('id')
    .where(oneOf('id', accountIds))
    .where('online', '=', true)
    .execute();
  return claims.filter(({ accountId }) => online.some(({ id }) => id === accountId));
}

/**
 * Who gets a warning's DM. A member who only claims the warned account hears of it as they would of its ban,
 * unless there is reason to take the account for a stranger's.
 */
export async function memberToTell(seen: View, named: Identifier): Promise<string | undefined> {
  if (!isGameId(named)) return named.value;
  const held = await lookUpId(seen.db, seen.org.id, named);
  if (!held?.claimantDiscordId) return held?.discordId ?? undefined;
  const claims = await doubtfulClaims(seen, [held.claimantDiscordId]);
  const doubted = claims.some((claim) => claim.accountId === held.accountId && isLeftOutUnasked(claim));
  return doubted ? undefined : held.claimantDiscordId;
}
