import { sql } from 'kysely';
import type { GameId } from '../../adapters/adapter.ts';
import type { View } from '../access/change.ts';
import { oneOf } from '../db/sql.ts';
import { idKey } from '../identifiers/key.ts';
import { formatIdentifier } from '../identifiers/parse.ts';
import { DAY } from '../platform/clock.ts';
import { groupBy } from '../platform/group-by.ts';
import { listOf } from '../platform/text.ts';
import { type HeldId, idsClaimedBy } from '../players/queries.ts';
import { idsWithAdminEntry } from '../servers/admin-entries.ts';

// A ban on a member covers the accounts that they only claim, as most links are claims. But anyone can claim a
// stranger's id and then get banned, so some claims are covered only if staff say so.

const TRUSTED_AFTER_MS = 7 * DAY;

const DOUBTS = ['admin_entry', 'own_rights', 'verification_required', 'recent'] as const;
type Doubt = (typeof DOUBTS)[number];

export const DOUBT_WORDING: Record<Doubt, string> = {
  admin_entry: 'it has an admin entry on a server',
  own_rights: 'it is in a group in its own right',
  verification_required: 'this community requires verification',
  recent: 'the claim is under a week old',
};

/** A claimed account that may well be a stranger's. */
export interface DoubtfulClaim {
  accountId: string;
  claimantDiscordId: string;
  ids: HeldId[];
  name: string | null;
  ageMs: number;
  /** The weightiest of those that apply. */
  doubt: Doubt;
}

export async function doubtfulClaims(seen: View, discordIds: readonly string[]): Promise<DoubtfulClaim[]> {
  const { db, org, now } = seen;
  const claimed = discordIds.length > 0 ? await idsClaimedBy(db, org.id, discordIds) : [];
  if (claimed.length === 0) return [];
  const admins = await idsWithAdminEntry(db, org.id, claimed);
  const accounts = groupBy(claimed, (id) => id.accountId);
  const withRights = await accountsWithRights(seen, [...accounts.keys()]);
  return [...accounts].flatMap(([accountId, ids]) => {
    const { claimantDiscordId, linkedAt, name = null } = ids[0] ?? {};
    const ageMs = now.getTime() - (linkedAt ?? now).getTime();
    const applies: Record<Doubt, boolean> = {
      admin_entry: ids.some((id) => admins.has(idKey(id))),
      own_rights: withRights.has(accountId),
      verification_required: org.requireVerified,
      recent: ageMs < TRUSTED_AFTER_MS,
    };
    const doubt = DOUBTS.find((each) => applies[each]);
    return doubt && claimantDiscordId ? [{ accountId, claimantDiscordId, ids, name, ageMs, doubt }] : [];
  });
}

/** Where there is nobody to ask, a claim that is merely recent is covered, and the others are not. */
export const isLeftOutUnasked = ({ doubt }: DoubtfulClaim): boolean => doubt !== 'recent';

/** Those that are in a group by their own id. A slot earned by seeding does not count, as anyone can earn one. */
export async function accountsWithRights(
  { db, now }: View,
  accountIds: readonly string[],
): Promise<Set<string>> {
  const { rows } = await sql<{ accountId: string }>`
    select account_id from memberships join groups on groups.id = group_id
    where ${oneOf('accountId', accountIds)} and (expires_at is null or expires_at > ${now})
      and (source <> 'seeding' or not permissions <@ '{reserve}')
  `.execute(db);
  return new Set(rows.map(({ accountId }) => accountId));
}

export const idList = (ids: readonly GameId[]): string => listOf(ids.map(formatIdentifier));
