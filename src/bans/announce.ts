import type { Change } from '../access/change.ts';
import { actorName, postDm, postLog } from '../access/outbox/post.ts';
import type { Ban } from '../db/tables.ts';
import { sameIdentifier } from '../identifiers/key.ts';
import { isGameId } from '../identifiers/parse.ts';
import { spellM } from '../platform/duration.ts';
import { bold, lines, plain, quote } from '../platform/markdown.ts';
import { plural } from '../platform/text.ts';
import { linkedMemberOf, lookUpId } from '../players/queries.ts';
import { identifierOf, ownBans } from './queries.ts';
import type { LadderStep } from './templates.ts';
import { appealButton, banLength, banReach, banSubject, openBanButton, ownBanText } from './wording.ts';

const LOGGED_BY_NAME = 10;

/** The member whom a ban is on, or who has linked its account, and their name in game. */
export async function personOf(
  tx: Change,
  ban: Ban,
): Promise<{ discordId?: string | null; name?: string | null }> {
  const identifier = identifierOf(ban);
  if (identifier.type === 'discord_id') return { discordId: identifier.value };
  const held = isGameId(identifier) && (await lookUpId(tx.db, tx.org.id, identifier));
  return held ? { discordId: linkedMemberOf(held), name: held.name } : {};
}

/** The answer to an appeal. It opens the DM, which goes to whoever appealed, though they may have unlinked since. */
export interface Verdict {
  /** Null for an appeal from the appeal page, where the player reads the answer. */
  discordId: string | null;
  text: string;
}

/** Whether the appeal came from a former claimant, so that the account's member has yet to hear of its outcome. */
async function answersAnother(tx: Change, ban: Ban, verdict: Verdict): Promise<boolean> {
  return (await personOf(tx, ban)).discordId !== verdict.discordId;
}

/** Tells the player of a ban that is new or has changed. */
export async function tellPlayer(tx: Change, ban: Ban, lead?: string | Verdict): Promise<void> {
  if (typeof lead === 'object' && (await answersAnother(tx, ban, lead)))
    await tellPlayer(tx, ban, 'Your ban was changed.');
  const { discordId, text } = typeof lead === 'object' ? lead : { ...(await personOf(tx, ban)), text: lead };
  if (!discordId || ban.shadow) return;
  await tx.db.updateTable('orgBans').set({ dm: 'pending' }).where('id', '=', ban.id).execute();
  await postDm(
    tx,
    discordId,
    { text: lines(text, ownBanText(ban, tx.org)), buttons: [appealButton(ban)] },
    ban.id,
  );
}

export async function tellPlayerOfEnd(tx: Change, ban: Ban, verdict?: Verdict): Promise<void> {
  if (verdict && (await answersAnother(tx, ban, verdict))) await tellPlayerOfEnd(tx, ban);
  const { discordId } = verdict ?? (await personOf(tx, ban));
  const neverTold = (ban.feedId || ban.importId) && !ban.dm && !verdict;
  if (!discordId || ban.shadow || neverTold) return;
  const others = await ownBans(tx.db, tx.org.id, discordId);
  const how = ban.status === 'expired' ? 'has ended' : 'was lifted';
  const text = lines(
    verdict?.text,
    `✅ Your ban #${ban.number} from ${bold(tx.org.name)} ${how}.`,
    others.length > 0 && 'Another ban still holds: `/me` in the Discord server shows it.',
  );
  await postDm(tx, discordId, { text }, verdict && ban.id);
}

export function logNewBans(tx: Change, bans: readonly Ban[], replaced: readonly Ban[] = []): Promise<void> {
  const who = actorName(tx.actor);
  return logBans(tx, bans, bans[0]?.reason, (ban, subject) => {
    const verb = ban.shadow ? 'shadow-banned' : 'banned';
    const old = replaced.find((each) => sameIdentifier(identifierOf(each), identifierOf(ban)));
    const number = `#${ban.number}${old ? `, in place of #${old.number}` : ''}`;
    return `🔨 ${who} ${verb} ${subject} ${banReach(ban)}, ${banLength(ban)} (${number}).`;
  });
}

/** Tells staff if the ban's length came from a step that was read as minutes, and may mean months. */
export async function logDoubtfulStep(
  tx: Change,
  ban: Ban,
  { template, doubtful }: LadderStep,
): Promise<void> {
  if (!doubtful) return;
  const [months, minutes] = [plain(spellM(doubtful, 'mo')), plain(spellM(doubtful, 'min'))];
  await postLog(tx, {
    text: lines(
      `⚠️ Ban #${ban.number} came over the REST API, and the template ${bold(template)} gave it ${plain(doubtful)}. The m was read as minutes, but may mean months.`,
      `A manager can correct the ladder with \`/template set\`: write ${months} for months, or ${minutes} for minutes. If months were meant, edit this ban, or ban again if it has ended.`,
    ),
    buttons: [openBanButton(ban)],
  });
}

export function logEndedBans(tx: Change, bans: readonly Ban[], keptOnServers = false): Promise<void> {
  const kept = keptOnServers ? ' Each server keeps it as a ban of its own.' : '';
  return logBans(tx, bans, bans[0]?.liftReason, (ban, subject) =>
    ban.status === 'expired'
      ? `⌛ Ban #${ban.number} on ${subject} has expired. It was for: ${plain(ban.reason, 60)}`
      : `🔓 ${actorName(tx.actor)} unbanned ${subject} (#${ban.number} lifted${ban.mistake ? ', as a mistake' : ''}).${kept}`,
  );
}

export function logEditedBan(tx: Change, ban: Ban, onAppeal = false): Promise<void> {
  const did = onAppeal ? 'answered an appeal by reducing' : 'edited';
  const line = (subject: string): string =>
    `✏️ ${actorName(tx.actor)} ${did} ban #${ban.number} on ${subject}. It now holds ${banLength(ban)}.`;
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
