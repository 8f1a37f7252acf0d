import { sql } from 'kysely';
import { authorityOf } from '../../access/authority.ts';
import type { View } from '../../access/change.ts';
import { oneOf } from '../../db/sql.ts';
import { findPerson, type Person, type PersonKey, playerIdsOf, shownPerson } from '../../players/find.ts';
import type { HeldId } from '../../players/queries.ts';

/** What forgetting erases. `held` and `identifiers` include the claimed accounts that go with the member. */
export interface Erasure extends Pick<Person, 'player' | 'discordId' | 'held' | 'identifiers'> {
  playerIds: string[];
  /** The ids of the claimed accounts that stay. */
  spared: HeldId[];
}

/**
 * A member and the accounts that they claim are forgotten together, whichever is named. An account that has
 * something of its own is forgotten only by its own id, or claiming it would be a way to wipe a stranger's record.
 */
export async function whomToErase(seen: View, key: PersonKey): Promise<Erasure> {
  const named = await findPerson(seen, key);
  const member = await shownPerson(seen, named);
  const apart = await accountsWithTheirOwn(seen, member.claimed);
  // Staff cannot be forgotten, and their claim must not keep its player from it.
  const isStaff =
    member.discordId && (await authorityOf(seen.db, seen.org, member.discordId)).rank !== 'member';
  const person = isStaff || named.held.some(({ accountId }) => apart.has(accountId)) ? named : member;
  const claimed = person.claimed.filter(({ accountId }) => !apart.has(accountId));
  return {
    player: person.player,
    discordId: person.discordId,
    held: [...person.held, ...claimed],
    identifiers: [...person.identifiers, ...claimed],
    playerIds: playerIdsOf({ player: person.player, claimed }),
    spared: person.claimed.filter(({ accountId }) => apart.has(accountId)),
  };
}

/** Those with a seat, seeding time, a note, or a ban, kick, warning or watch from before they were claimed. */
async function accountsWithTheirOwn({ db, org }: View, claimed: readonly HeldId[]): Promise<Set<string>> {
  const accountIds = claimed.map(({ accountId }) => accountId);
  const { rows } = await sql<{ id: string }>`
    select accounts.id from accounts join players on players.id = player_id
    where ${oneOf('accounts.id', accountIds)} and (
      seeding_seconds > 0 or accounts.note is not null
      or exists (select from memberships where account_id = accounts.id and state <> 'expired')
      or exists (
        select from identifiers join ban_identifiers using (type, value) join org_bans on org_bans.id = ban_id
        where account_id = accounts.id and org_bans.org_id = ${org.id} and not claimed and banned_at < linked_at
      )
      or exists (
        select from identifiers join (
          select org_id, identifier_value, created_at from sanctions
          union all select org_id, identifier_value, created_at from watches
        ) kept on identifier_value = value
        where account_id = accounts.id and kept.org_id = ${org.id} and kept.created_at < linked_at
      )
    )
  `.execute(db);
  return new Set(rows.map(({ id }) => id));
}
