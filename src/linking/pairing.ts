import { sql } from 'kysely';
import type { GameId } from '../../adapters/adapter.ts';
import { ID_TYPES } from '../../adapters/id-types.ts';
import type { Change } from '../access/change.ts';
import { postLog } from '../access/outbox/post.ts';
import { accountsWithRights } from '../bans/claims.ts';
import { type AccountToCover, coverAccounts } from '../bans/cover.ts';
import { showIdentifier } from '../identifiers/show.ts';
import { groupBy } from '../platform/group-by.ts';
import { userMention } from '../platform/markdown.ts';
import { type HeldId, idsLinkedBy, idsOfAccounts, linkedMemberOf } from '../players/queries.ts';
import { touchPlayers } from '../players/touch.ts';
import { mergeAccounts } from './accounts.ts';
import { detach, kindOf, recordLostLink } from './detach.ts';

/** Ids that a server showed together, and that have just been made one account. */
export interface Pairing extends Omit<AccountToCover, 'ids'> {
  accountId: string;
}

/** A proof beats a link by staff, that beats a claim, and a claim beats nobody. Among equals the earlier wins. */
export function byStrongestLink(a: HeldId, b: HeldId): number {
  const strength = (id: HeldId): number =>
    [id.verified, id.discordId, linkedMemberOf(id)].filter(Boolean).length;
  const time = (id: HeldId): number => id.linkedAt?.getTime() ?? 0;
  const isPerGame = (id: HeldId): number => Number(!!ID_TYPES[id.type].perGame);
  return strength(b) - strength(a) || time(a) - time(b) || isPerGame(a) - isPerGame(b);
}

/** Puts the `seen` ids, of which `held` are known already, in `kept`'s account. Follow it with `settlePairings`. */
export async function pairIds(
  tx: Change,
  kept: HeldId,
  held: readonly HeldId[],
  seen: readonly GameId[],
): Promise<Pairing> {
  const { db, org } = tx;
  const accounts = groupBy(held, (id) => id.accountId);
  const withRights = accounts.size > 1 ? await accountsWithRights(tx, [...accounts.keys()]) : undefined;
  for (const [accountId, ids] of accounts) {
    if (accountId === kept.accountId) continue;
    await tellLoser(tx, kept, ids);
    await mergeAccounts(tx, kept.accountId, accountId);
  }
  await db
    .insertInto('identifiers')
    .values(seen.map(({ type, value }) => ({ orgId: org.id, type, value, accountId: kept.accountId })))
    .onConflict((row) => row.doNothing())
    .execute();
  return {
    accountId: kept.accountId,
    before: held,
    withRights: held.filter(({ accountId }) => withRights?.has(accountId)),
  };
}

/** Brings bans, seats and lists into line with the accounts that grew. */
export async function settlePairings(tx: Change, pairings: readonly Pairing[]): Promise<void> {
  if (pairings.length === 0) return;
  const ids = await idsOfAccounts(
    tx.db,
    tx.org.id,
    pairings.map(({ accountId }) => accountId),
  );
  const accounts = groupBy(ids, (id) => id.accountId);
  await coverAccounts(
    tx,
    pairings.map((pairing) => ({ ...pairing, ids: accounts.get(pairing.accountId) ?? [] })),
  );
  await touchPlayers(
    tx,
    ids.map(({ playerId }) => playerId),
  );
}

async function tellLoser(tx: Change, kept: HeldId, lost: readonly HeldId[]): Promise<void> {
  const [other] = lost;
  const [winner, loser] = [linkedMemberOf(kept), other && linkedMemberOf(other)];
  if (!other || !winner || !loser || winner === loser) return;
  const how = kept.discordId ? 'is known to own' : 'linked first';
  await recordLostLink(
    tx,
    lost,
    `a server showed it to be part of a game account that another member ${how}`,
  );
  await postLog(tx, {
    text: `🔑 ${showIdentifier(other)}, linked by ${userMention(loser)}, is the same game account as ${showIdentifier(kept)}, so it now belongs to ${userMention(winner)}.`,
  });
}

/**
 * A claimed EOS id can turn out to be a second Steam account. Were it kept, one seat could let in all their friends.
 * Data from version 0.1.0 can hold several such accounts, so call this whenever a linked account is seen.
 */
export async function dropSurplusClaims(tx: Change, seen: readonly HeldId[]): Promise<void> {
  const discordIds = [...new Set(seen.flatMap((id) => linkedMemberOf(id) ?? []))];
  if (discordIds.length === 0) return;
  const linked = (await idsLinkedBy(tx.db, tx.org.id, discordIds)).sort(byStrongestLink);
  for (const [memberId, ofMember] of groupBy(linked, linkedMemberOf)) {
    const accounts = [...groupBy(ofMember, (id) => id.accountId).values()];
    for (const alike of groupBy(accounts, kindOf).values()) {
      if (!memberId || alike.length === 1) continue;
      await detach(
        tx,
        await surplusAmong(tx, memberId, alike),
        'a server showed it to be a second account of one kind, and a member has one of each',
      );
    }
  }
}

/**
 * Of a member's accounts of one kind, strongest link first, the ids of those that they claimed beside another.
 * Staff and imported files may give a member several, so what those added is no surplus and makes none.
 */
async function surplusAmong({ db, org }: Change, memberId: string, accounts: HeldId[][]): Promise<HeldId[]> {
  const links = await db
    .selectFrom('audit')
    .select(sql<string | null>`details ->> 'id'`.as('typed'))
    .where((eb) => eb.and({ orgId: org.id, actorId: memberId, action: 'player_linked' }))
    .where(sql<boolean>`details ->> 'discordId' = ${memberId}`)
    .execute();
  const isOwnDoing = (ids: HeldId[]): boolean =>
    ids.some(({ value }) => links.some(({ typed }) => typed?.endsWith(value)));
  const timeOf = ([id]: HeldId[]): number => id?.linkedAt?.getTime() ?? 0;
  return accounts.flatMap((ids, at) => {
    const hasRival = accounts.slice(0, at).some((other) => isOwnDoing(other) || timeOf(other) < timeOf(ids));
    return ids[0]?.claimantDiscordId && isOwnDoing(ids) && hasRival ? ids : [];
  });
}
