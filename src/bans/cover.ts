import type { GameId } from '../../adapters/adapter.ts';
import { outranksMaker } from '../access/ban-makers.ts';
import type { Change } from '../access/change.ts';
import { postAlert, postLog } from '../access/outbox/post.ts';
import type { Ban, Row } from '../db/tables.ts';
import { distinctIds, idKey, sameIdentifier } from '../identifiers/key.ts';
import { formatIdentifier, type Identifier } from '../identifiers/parse.ts';
import { showIdentifier } from '../identifiers/show.ts';
import { userMention } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import { type HeldId, linkedMemberOf } from '../players/queries.ts';
import { idsWithAdminEntry } from '../servers/admin-entries.ts';
import { closeAppealsOfFreed } from './appeals/close.ts';
import { liftManyBans } from './end.ts';
import { publishBans } from './entries.ts';
import { enforcedAs } from './insert.ts';
import { bansHitting, bansOfHits, coveredIds, identifierOf } from './queries.ts';
import { auditBan } from './record.ts';
import { openBanButton } from './wording.ts';

/** An account that has just gained ids or an owner. */
export interface AccountToCover {
  ids: readonly HeldId[];
  /** Its parts as they were linked before they were paired. */
  before?: readonly HeldId[];
  /** The ids of those parts that were in a group in their own right. */
  withRights?: readonly GameId[];
}

type CoverRow = Row<'banIdentifiers'>;
type CoverState = Pick<CoverRow, 'removed' | 'claimed'>;

/**
 * Widens every active ban that reaches part of an account to all its ids. A ban that reaches it only through
 * the banned member's claim lets go instead, if the account turns out to be someone else's.
 */
export async function coverAccounts(tx: Change, accounts: readonly AccountToCover[]): Promise<void> {
  const hits = await bansHitting(tx.db, tx.org.id, accounts.flatMap(namesOf));
  if (hits.length === 0) return;
  for (const account of accounts) {
    const names = new Set(namesOf(account).map(idKey));
    for (const ban of bansOfHits(hits.filter(({ identifier }) => names.has(idKey(identifier))))) {
      const rows = (await coveredIds(tx.db, [ban.id])).filter((row) => names.has(idKey(row)));
      const onOwner =
        ban.identifierType === 'discord_id' && ban.identifierValue === account.ids[0]?.discordId;
      if (!onOwner && rows.every(({ claimed }) => claimed)) await followClaim(tx, ban, account, rows);
      else if (!onOwner && (await spareStaff(tx, ban, account, rows))) continue;
      // What staff took off stays off, unless it was a claim that the banned member has now proved.
      else if (!rows.some(({ removed, claimed }) => removed && !(claimed && onOwner))) {
        const ids = without(
          account.ids,
          rows.filter(({ claimed }) => !claimed),
        );
        await setCover(tx, ban, ids, { removed: false, claimed: false }, 'covered');
      }
    }
  }
}

/** Writes how the ban stands to these ids, audits that under `auditedAs`, and sends it to the servers. */
export async function setCover(
  tx: Change,
  ban: Ban,
  ids: readonly GameId[],
  state: CoverState,
  auditedAs: 'covered' | 'takenOff' | 'leftOut',
): Promise<void> {
  if (ids.length === 0) return;
  await tx.db
    .insertInto('banIdentifiers')
    .values(distinctIds(ids).map((id) => ({ banId: ban.id, ...id, ...state })))
    .onConflict((row) => row.columns(['banId', 'type', 'value']).doUpdateSet(state))
    .execute();
  const covers = (await coveredIds(tx.db, [ban.id])).filter(({ removed }) => !removed);
  await tx.db
    .updateTable('orgBans')
    .set({ enforcedAs: enforcedAs(ban, covers) })
    .where('id', '=', ban.id)
    .execute();
  if (state.removed) await closeAppealsOfFreed(tx, ban);
  await auditBan(tx, 'ban_updated', ban, { [auditedAs]: ids.map(formatIdentifier) });
  await publishBans(tx, [ban.id]);
}

function namesOf({ ids }: AccountToCover): Identifier[] {
  const ownerId = ids[0]?.discordId;
  return ownerId ? [...ids, { type: 'discord_id', value: ownerId }] : [...ids];
}

function without(ids: readonly GameId[], others: readonly GameId[]): GameId[] {
  return ids.filter((id) => !others.some((other) => idKey(other) === idKey(id)));
}

/**
 * An id can be banned before any server has shown it to be part of a staff member's account, so the guard on levels
 * is applied again when one does. True if the ban lets go of the account.
 */
async function spareStaff(
  tx: Change,
  ban: Ban,
  { ids, before = [] }: AccountToCover,
  rows: CoverRow[],
): Promise<boolean> {
  const ownerId = ids[0]?.discordId;
  const covered = rows.filter(({ removed }) => !removed);
  const proved = before.filter((id) => id.discordId === ownerId && id.linkedAt && id.linkedAt < ban.bannedAt);
  const unforeseen = proved.length > 0 && without(proved, covered).length === proved.length;
  if (!ownerId || !unforeseen || !(await outranksMaker(tx.db, tx.org, ownerId, ban))) return false;
  const isOnAccount = covered.some((id) => sameIdentifier(id, identifierOf(ban)));
  if (isOnAccount) {
    const reason = "The id belongs to staff whom the ban's maker could not ban";
    await liftManyBans(tx, [ban], reason);
    await auditBan(tx, 'ban_deleted', ban, { reason });
  } else await setCover(tx, ban, covered, { removed: true, claimed: false }, 'takenOff');
  await postAlert(tx, {
    text: `🛡️ Ban #${ban.number} ${isOnAccount ? 'was lifted' : 'lost an id'}: a server showed that ${listOf(covered.map(showIdentifier))} belongs to ${userMention(ownerId)}, who is staff whom its maker could not ban. If they should be banned, ask someone higher up.`,
    buttons: [openBanButton(ban)],
  });
  return true;
}

/** For a ban whose only `rows` on the account come from the banned member's claim. */
async function followClaim(tx: Change, ban: Ban, account: AccountToCover, rows: CoverRow[]): Promise<void> {
  const covered = rows.filter(({ removed }) => !removed);
  const rivals = [...account.ids, ...(account.before ?? [])].filter(
    (id) => (linkedMemberOf(id) ?? ban.identifierValue) !== ban.identifierValue,
  );
  const leaveOut = (ids: readonly GameId[]): Promise<void> =>
    setCover(tx, ban, ids, { removed: true, claimed: true }, 'leftOut');
  const why = await whyAStrangers(tx, ban, account, covered, rivals);
  if (why) {
    await leaveOut(account.ids);
    const lead = `no longer covers ${listOf(covered.map(showIdentifier))}, which they had only claimed`;
    return alertStaff(tx, ban, covered, `${lead}: ${why}`);
  }
  const added = without(account.ids, rows);
  if (added.length === 0 || covered.length < rows.length) return;
  if (rivals.length === 0) return setCover(tx, ban, added, { removed: false, claimed: true }, 'covered');
  // A claim made after the ban frees nothing, or the banned member could make one from a second Discord account.
  await leaveOut(added);
  const lead = `covers ${listOf(covered.map(showIdentifier))}, which they only claimed, and not ${listOf(added.map(showIdentifier))}`;
  await alertStaff(tx, ban, added, `${lead}: that is the same game account, but another member claims it`);
}

/** Why the claimed account should be taken for someone else's, if it should. */
async function whyAStrangers(
  { db, org }: Change,
  ban: Ban,
  { ids, withRights = [] }: AccountToCover,
  covered: readonly GameId[],
  rivals: readonly HeldId[],
): Promise<string | undefined> {
  for (const { discordId, claimantDiscordId, linkedAt } of rivals) {
    if (discordId) return `the account belongs to ${userMention(discordId)}`;
    if (claimantDiscordId && linkedAt && linkedAt < ban.bannedAt)
      return `${userMention(claimantDiscordId)} had linked the account before the ban`;
  }
  if (without(withRights, covered).length > 0) return 'the account is in a group in its own right';
  const admins = await idsWithAdminEntry(db, org.id, without(ids, covered));
  return admins.size > 0 ? 'the account has an admin entry on a server' : undefined;
}

async function alertStaff(tx: Change, ban: Ban, ids: readonly GameId[], news: string): Promise<void> {
  const banIt = ids
    .slice(0, 1)
    .map((id) => ({ label: 'Ban that account', action: 'ban-everywhere', args: [formatIdentifier(id)] }));
  await postLog(tx, {
    text: `⚠️ Ban #${ban.number} on ${userMention(ban.identifierValue)} ${news}. If it is the same person, ban the account itself.`,
    buttons: [openBanButton(ban), ...banIt],
  });
}
