import type { Button } from '../access/outbox/message.ts';
import type { Ban, BanEntry, Org } from '../db/tables.ts';
import { formatIdentifier, type Identifier } from '../identifiers/parse.ts';
import { hideAddress, showNamed } from '../identifiers/show.ts';
import { shortenAroundLinks } from '../platform/links.ts';
import { bold, dateTime, lines, plain, quote } from '../platform/markdown.ts';
import { oneLine, utcMinute } from '../platform/text.ts';
import { identifierOf } from './queries.ts';

export function banLength({ expiresAt }: Pick<Ban, 'expiresAt'>): string {
  return expiresAt ? `until ${dateTime(expiresAt)}` : 'permanently';
}

export function serverOnlyLength(ban: Pick<BanEntry, 'action' | 'expiresAt' | 'untilText'>): string {
  if (ban.action === 'announced') return 'for a time that the game did not say';
  return !ban.expiresAt && ban.untilText ? `until ${plain(ban.untilText)}` : banLength(ban);
}

export function banReach({ scope, serverIds }: Pick<Ban, 'scope' | 'serverIds'>): string {
  if (serverIds) return 'on chosen servers';
  return scope ? `in ${bold(scope)}` : 'everywhere';
}

/** Whom it is on, for the log channel. */
export function banSubject(
  ban: Pick<Ban, 'identifierType' | 'identifierValue'>,
  playerName?: string | null,
): string {
  return showNamed(hideAddress(identifierOf(ban)), playerName);
}

/** All that the banned player may know: never the note, nor who made it. */
export function ownBanText(ban: Ban, org: Org): string {
  return lines(
    `⛔ You are banned from the game servers of ${bold(org.name)} ${banLength(ban)}${ban.scope ? `, ${banReach(ban)}` : ''} (ban #${ban.number}).`,
    quote(ban.reason),
    ban.guildBan === 'pending' && 'The ban covers its Discord server too.',
  );
}

export function appealButton(ban: Ban, label = 'Appeal'): Button {
  return { label, action: 'appeal', args: [ban.orgId, ban.id], style: 'primary' };
}

export function openBanButton(ban: Pick<Ban, 'id' | 'number'>): Button {
  return { label: `Open #${ban.number}`, action: 'ban-show', args: [ban.id] };
}

export function openPlayerButton(player: Identifier): Button {
  return { label: 'Open', action: 'player-show', args: [formatIdentifier(player)] };
}

/** For an alert about someone who has just joined. */
export function playerButtons(id: Identifier): Button[] {
  const args = [formatIdentifier(id)];
  return [
    { label: 'Kick', action: 'kick', args },
    { label: 'Ban', action: 'ban-everywhere', args, style: 'danger' },
    openPlayerButton(id),
  ];
}

/** The appeal page's address is given only if it fits in what the reason leaves of this. */
const GAME_REASON_LENGTH = 200;
const MARK = /\[#(\d{1,9})-([\da-f]{4})\]$/;

/**
 * What the game shows a banned player. It ends in a mark that names the ban, by which we know our own rows in
 * a game's list, even those that we never heard it accept.
 */
export function gameMessage(
  ban: Pick<Ban, 'id' | 'number' | 'reason' | 'expiresAt'>,
  appealAddress?: string,
): string {
  const reason = shortenAroundLinks(oneLine(ban.reason), GAME_REASON_LENGTH);
  const offer = appealAddress ? ` or at ${appealAddress}` : '';
  return reason + afterReason(ban, reason.length + offer.length <= GAME_REASON_LENGTH ? offer : '');
}

/** A game's row says the same ban with any appeal address, or with none. */
export function withoutAppealAddress(reason: string): string {
  return reason.replace(/(?<=\| Appeal in Discord) or at \S+(?= \[#\d+-[\da-f]{4}\]\s*$)/, '');
}

export function afterReason(ban: Pick<Ban, 'id' | 'number' | 'expiresAt'>, offer = ''): string {
  const length = ban.expiresAt ? `Banned until ${utcMinute(ban.expiresAt)}` : 'Banned permanently';
  return ` | ${length} | Appeal in Discord${offer} [#${ban.number}-${ban.id.slice(0, 4)}]`;
}

export function readMark(reason: string): { number: number; idStart: string } | undefined {
  const [, number, idStart] = MARK.exec(reason.trimEnd()) ?? [];
  return idStart ? { number: Number(number), idStart } : undefined;
}
