import { sql } from 'kysely';
import { mainId } from '../../../adapters/id-types.ts';
import type { Change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { Server, Watch } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { HOUR, later } from '../../platform/clock.ts';
import { groupBy } from '../../platform/group-by.ts';
import { bold, lines, quote, userMention } from '../../platform/markdown.ts';
import { type HeldId, linkedMemberOf } from '../../players/queries.ts';
import { identifierOf } from '../queries.ts';
import { isOnAny } from '../sanctions/queries.ts';
import { playerButtons } from '../wording.ts';
import { isRunning } from './manage.ts';

const ALERT_EVERY_MS = HOUR;

/** Tells the log channel which of the accounts that have just joined are watched. `joined` has all their ids. */
export async function alertOnWatched(tx: Change, server: Server, joined: readonly HeldId[]): Promise<void> {
  const { db, org, now } = tx;
  if (!org.logChannelId) return;
  const watches = await db
    .selectFrom('watches')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(isOnAny(joined.flatMap(withMember)))
    .where(isRunning(now))
    .execute();
  if (watches.length === 0) return;
  for (const ids of groupBy(joined, (id) => id.accountId).values()) {
    const own = new Set(ids.flatMap(withMember).map(idKey));
    const theirs = watches.filter((watch) => own.has(idKey(identifierOf(watch))));
    const id = mainId(ids);
    if (id && theirs.length > 0 && (await takeTurn(tx, id.playerId))) await alert(tx, server, id, theirs);
  }
}

function withMember(id: HeldId): Identifier[] {
  const member = linkedMemberOf(id);
  return member ? [id, { type: 'discord_id', value: member }] : [id];
}

/** False if staff have heard of this player within the hour, from any server or process. */
async function takeTurn({ db, now }: Change, playerId: string): Promise<boolean> {
  const due = await db
    .updateTable('players')
    .set({ watchAlertedAt: now })
    .where('id', '=', playerId)
    .where(sql<boolean>`(watch_alerted_at is null or watch_alerted_at <= ${later(now, -ALERT_EVERY_MS)})`)
    .returning('id')
    .executeTakeFirst();
  return due !== undefined;
}

async function alert(tx: Change, server: Server, id: HeldId, watches: Watch[]): Promise<void> {
  const claimant =
    watches.every(({ identifierType }) => identifierType === 'discord_id') && id.claimantDiscordId;
  await tx.audit({
    action: 'watch_alerted',
    resourceType: 'watch',
    resourceId: watches[0]?.id ?? '',
    subjects: [...new Set([id.value, ...watches.map(({ identifierValue }) => identifierValue)])],
    details: { identifierType: id.type, identifierValue: id.value, server: server.name },
  });
  await postAlert(tx, {
    text: lines(
      `👁️ ${bold(id.name || 'A player')} (${showIdentifier(id)}) is on the watchlist, and has joined ${bold(server.name)}.`,
      watches.flatMap(({ note }) => (note ? quote(note) : [])),
      claimant &&
        `⚠️ The watch is on ${userMention(claimant)}, who only claimed this account. It may be a stranger's.`,
    ),
    buttons: playerButtons(id),
  });
}
