import { sql } from 'kysely';
import { mainId } from '../../adapters/id-types.ts';
import type { Change } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, Server } from '../db/tables.ts';
import { showIdentifier } from '../identifiers/show.ts';
import { DAY, later } from '../platform/clock.ts';
import { groupBy } from '../platform/group-by.ts';
import { bold, lines, plain } from '../platform/markdown.ts';
import { plural } from '../platform/text.ts';
import type { HeldId } from '../players/queries.ts';
import { bansHitting } from './queries.ts';
import { enforcedOn } from './reach.ts';
import { openBanButton, playerButtons } from './wording.ts';

const WITHIN_DAYS = 30;
const MOST_SHOWN = 3;
const HINTED = 'evasion_hinted';

/** A banned account that was at the address from which another has just joined. */
interface Match extends Pick<Ban, 'id' | 'number' | 'reason'> {
  joinedId: string;
  bannedId: string;
  name: string | null;
  /** One of the banned account's ids. */
  value: string;
}

/** Tells the log channel of accounts that have joined from a banned player's address. `joined` has all their ids. */
export async function hintAtEvasion(tx: Change, server: Server, joined: readonly HeldId[]): Promise<void> {
  if (!tx.org.evasionHints || !tx.org.logChannelId) return;
  const accounts = groupBy(joined, (id) => id.accountId);
  const found = await bannedAtSameAddress(tx, [...accounts.keys()]);
  for (const [accountId, matches] of groupBy(found, (match) => match.joinedId)) {
    const ids = accounts.get(accountId) ?? [];
    const id = mainId(ids);
    const own = (await bansHitting(tx.db, tx.org.id, ids)).map(({ ban }) => ban);
    if (!id || own.some((ban) => enforcedOn(ban, server))) continue;
    const told = await toldOf(tx, ids);
    const news = [...groupBy(matches, (match) => match.bannedId).values()].flatMap((ofOne) =>
      ofOne.some(({ value }) => told.has(value))
        ? []
        : (ofOne.find((match) => !own.some((ban) => ban.id === match.id)) ?? []),
    );
    if (news.length > 0) await hint(tx, server, id, news);
  }
}

/** Newest ban first. Behind a local proxy every player has the loopback address, so that one says nothing. */
async function bannedAtSameAddress({ db, org, now }: Change, accountIds: string[]): Promise<Match[]> {
  const { rows } = await sql<Match>`
    select joined.account_id as joined_id, other.account_id as banned_id, accounts.name, value,
      org_bans.id, number, reason
    from addresses joined
    join addresses other on other.address = joined.address and other.account_id <> joined.account_id
    join accounts on accounts.id = other.account_id
    join identifiers on identifiers.account_id = accounts.id
    join ban_identifiers using (type, value)
    join org_bans on org_bans.id = ban_id
    where ${oneOf('joined.account_id', accountIds)} and joined.last_seen_at = ${now}
      and joined.address not like '127.%' and joined.address not in ('::1', '0.0.0.0')
      and other.last_seen_at > ${later(now, -WITHIN_DAYS * DAY)}
      and accounts.org_id = ${org.id} and org_bans.org_id = ${org.id}
      and not removed and status = 'active' and (expires_at is null or expires_at > ${now})
    order by number desc
  `.execute(db);
  return rows;
}

/** The ids that earlier hints about this account named. */
async function toldOf({ db, org }: Change, ids: readonly HeldId[]): Promise<Set<string>> {
  const values = ids.map(({ value }) => value);
  const hints = await db
    .selectFrom('audit')
    .select('subjects')
    .where((eb) => eb.and({ orgId: org.id, action: HINTED }))
    .where(oneOf('resourceId', values))
    .execute();
  return new Set(hints.flatMap(({ subjects }) => subjects));
}

async function hint(tx: Change, server: Server, id: HeldId, matches: Match[]): Promise<void> {
  await tx.audit({
    action: HINTED,
    resourceType: 'evasion',
    resourceId: id.value,
    subjects: [id.value, ...matches.map(({ value }) => value)],
    details: {
      identifierType: id.type,
      identifierValue: id.value,
      bans: matches.map(({ number }) => number),
    },
  });
  const shown = matches.slice(0, MOST_SHOWN);
  const rest = matches.length - shown.length;
  await postAlert(tx, {
    text: lines(
      `🔎 Possible ban evasion: ${bold(id.name || 'a player')} (${showIdentifier(id)}) has joined ${bold(server.name)} from an address that a banned player used in the last ${WITHIN_DAYS} days.`,
      shown.map(
        ({ name, number, reason }) => `• ${bold(name || 'No name')}, ban #${number}: ${plain(reason, 100)}`,
      ),
      rest > 0 && `… and ${plural(rest, 'other')}.`,
      '-# Households and mobile networks share addresses. A hint, not proof: nothing was done to them.',
    ),
    buttons: [...playerButtons(id), ...shown.slice(0, 1).map(openBanButton)],
  });
}
