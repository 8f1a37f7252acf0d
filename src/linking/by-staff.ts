import type { GameId } from '../../adapters/adapter.ts';
import type { Actor } from '../access/actor.ts';
import { change, viewBeforeChange } from '../access/change.ts';
import { requireMayLink, requireMayUnlink } from '../bans/guards.ts';
import type { App } from '../db/app.ts';
import { distinctIds } from '../identifiers/key.ts';
import { formatIdentifier, isGameId } from '../identifiers/parse.ts';
import { invalid, notFound, requireConfirmation } from '../platform/errors.ts';
import { findPerson, resolvePerson, shownPerson } from '../players/find.ts';
import { idsOfAccounts, linkedMemberOf, lookUpId } from '../players/queries.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { detach } from './detach.ts';
import { attach, type LinkResult, resolveGameId } from './link.ts';

// A link hands out whatever the member's groups grant, admin rights included, so these are for managers.

export interface StaffLink {
  /** The member: their Discord id, or their player's UUID. */
  player: PlayerRef;
  username?: string | undefined;
  id: PlayerRef;
  /** Staff vouch that it is the member's. */
  verified?: boolean | undefined;
  /** Needed to take it from another member. */
  confirmed?: boolean | undefined;
}

/** Adds a game account to those that a member has. */
export async function linkPlayer(
  app: App,
  actor: Actor,
  input: StaffLink,
): Promise<LinkResult & { discordId: string }> {
  await viewBeforeChange(app, actor, 'manager');
  const key = await resolvePerson(app, actor, input.player);
  const id = await resolveGameId(app, actor, input.id);
  return change(app, actor, 'manager', async (tx) => {
    const { db, org } = tx;
    const { discordId } = await findPerson(tx, key);
    if (!discordId)
      throw invalid('player', 'An id is linked to a member. Name one by @mention or Discord id.');
    const held = await lookUpId(db, org.id, id);
    await requireMayLink(tx, { discordId, ids: [id] });
    const holderId = held && linkedMemberOf(held);
    if (holderId && holderId !== discordId) {
      await requireMayUnlink(tx, { discordId: holderId, ids: [id] });
      const how = held.verified
        ? 'proved that it is theirs'
        : held.discordId
          ? 'got it from staff'
          : 'claimed it';
      requireConfirmation(
        input.confirmed,
        `${formatIdentifier(id)} will be taken from ${held.username ?? held.claimantName ?? holderId}, who ${how}.`,
      );
      await detach(
        tx,
        await idsOfAccounts(db, org.id, [held.accountId]),
        'staff linked it to another member',
      );
    }
    const member = { id: discordId, username: input.username };
    return { ...(await attach(tx, { member, id, verified: !!input.verified, byStaff: true })), discordId };
  });
}

/** Takes from a member the account that `player` names, or all of them when it names the member. */
export async function unlinkPlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef },
): Promise<{ discordId: string; ids: GameId[] }> {
  await viewBeforeChange(app, actor, 'manager');
  const key = await resolvePerson(app, actor, input.player);
  return change(app, actor, 'manager', async (tx) => {
    const person = await findPerson(tx, key);
    const { named } = person;
    const { discordId, held, claimed } = await shownPerson(tx, person);
    const one = isGameId(named) ? await lookUpId(tx.db, tx.org.id, named) : undefined;
    const ids = [...held, ...claimed].filter(({ accountId }) => !one || accountId === one.accountId);
    if (!discordId || ids.length === 0)
      throw notFound('There is no link to remove. /player show gives what is linked.');
    await requireMayUnlink(tx, { discordId, ids });
    await detach(tx, ids, 'staff removed the link');
    return { discordId, ids: distinctIds(ids) };
  });
}
