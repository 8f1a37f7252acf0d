import type { Change } from '../access/change.ts';
import { bold, lines, plain, quote } from '../core/markdown.ts';
import { plural } from '../core/text.ts';
import type { Ban } from '../db/tables.ts';
import { isGameId } from '../identifiers/parse.ts';
import { actorName, postDm, postLog } from '../notices/post.ts';
import { lookUpId } from '../players/queries.ts';
import { identifierOf, ownBans } from './queries.ts';
import { appealButton, banLength, banReach, banSubject, openBanButton, ownBanText } from './wording.ts';

const LOGGED_BY_NAME = 10;

/** The Discord user whom a ban is on, if we know of one, and their name in game. */
export async function personOf(
  tx: Change,
  ban: Ban,
): Promise<{ discordId?: string | null; name?: string | null }> {
  const identifier = identifierOf(ban);
  if (identifier.type === 'discord_id') return { discordId: identifier.value };
  return (isGameId(identifier) && (await lookUpId(tx.db, tx.org.id, identifier))) || {};
}

/** Tells the player of a ban that is new or has changed. */
export async function tellPlayer(tx: Change, ban: Ban, lead?: string): Promise<void> {
  const { discordId } = await personOf(tx, ban);
  if (!discordId || ban.shadow) return;
  await tx.db.updateTable('orgBans').set({ dm: 'pending' }).where('id', '=', ban.id).execute();
  await postDm(
    tx,
    discordId,
    { text: lines(lead, ownBanText(ban, tx.org)), buttons: [appealButton(ban)] },
    ban.id,
  );
}

export async function tellPlayerOfEnd(tx: Change, ban: Ban): Promise<void> {
  const { discordId } = await personOf(tx, ban);
  if (!discordId || ban.shadow) return;
  const others = await ownBans(tx.db, tx.org.id, discordId);
  const how = ban.status === 'expired' ? 'has ended' : 'was lifted';
  await postDm(tx, discordId, {
    text: lines(
      `✅ Your ban #${ban.number} from ${bold(tx.org.name)} ${how}.`,
      others.length > 0 && 'Another ban still holds: `/me` in the Discord server shows it.',
    ),
  });
}

export function logNewBans(tx: Change, bans: readonly Ban[]): Promise<void> {
  const who = actorName(tx.actor);
  return logBans(tx, bans, bans[0]?.reason, (ban, subject) => {
    const verb = ban.shadow ? 'shadow-banned' : 'banned';
    return `🔨 ${who} ${verb} ${subject} ${banReach(ban)}, ${banLength(ban)} (#${ban.number}).`;
  });
}

export function logEndedBans(tx: Change, bans: readonly Ban[]): Promise<void> {
  return logBans(tx, bans, bans[0]?.liftReason, (ban, subject) =>
    ban.status === 'expired'
      ? `⌛ Ban #${ban.number} on ${subject} has expired. It was for: ${plain(ban.reason, 60)}`
      : `🔓 ${actorName(tx.actor)} unbanned ${subject} (#${ban.number} lifted).`,
  );
}

export function logEditedBan(tx: Change, ban: Ban): Promise<void> {
  const line = (subject: string): string =>
    `✏️ ${actorName(tx.actor)} edited ban #${ban.number} on ${subject}. It now holds ${banLength(ban)}.`;
  return logBans(tx, [ban], ban.reason, (_ban, subject) => line(subject));
}

/** One message, however many bans. */
async function logBans(
  tx: Change,
  bans: readonly Ban[],
  reason: string | null | undefined,
  line: (ban: Ban, subject: string) => string,
): Promise<void> {
  if (bans.length === 0) return;
  const named: string[] = [];
  for (const ban of bans.slice(0, LOGGED_BY_NAME))
    named.push(line(ban, banSubject(ban, (await personOf(tx, ban)).name)));
  const rest = bans.length - named.length;
  await postLog(tx, {
    text: lines(named, rest > 0 && `… and ${plural(rest, 'more ban')}.`, reason ? quote(reason) : undefined),
    buttons: bans.length === 1 ? bans.map(openBanButton) : [],
  });
}
