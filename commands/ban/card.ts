import type { Button } from '../../src/access/outbox/message.ts';
import { type BanDetail, type EntryState, refreshBans } from '../../src/bans/detail.ts';
import { identifierOf } from '../../src/bans/queries.ts';
import { otherIds, stateLines } from '../../src/bans/state-lines.ts';
import { banLength, banReach } from '../../src/bans/wording.ts';
import type { Ban } from '../../src/db/tables.ts';
import type { Context } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { idKey } from '../../src/identifiers/key.ts';
import { formatIdentifier } from '../../src/identifiers/parse.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import {
  bold,
  dateTime,
  type Line,
  lines,
  plain,
  quote,
  relative,
  userMention,
  webLink,
} from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';

export function subjectOf(ban: BanDetail): string {
  const identifier = `${showIdentifier(identifierOf(ban))}${ban.country ? ` (${ban.country.name})` : ''}`;
  return ban.playerName ? `${bold(ban.playerName)} (${identifier})` : identifier;
}

/** Who made it and when, and how it ended. */
export function historyLine(ban: BanDetail): string {
  const by = ban.feedName
    ? `From the feed ${bold(ban.feedName)}`
    : ban.createdById
      ? `By ${userMention(ban.createdById)}`
      : 'Made';
  const made = `${by} ${dateTime(ban.bannedAt)}`;
  if (ban.status === 'active') return `${made}, ${banLength(ban)}, ${banReach(ban)}`;
  const past = `${made}, ${banReach(ban)}.${ban.mistake ? ' Marked as a mistake.' : ''}`;
  if (ban.status === 'expired') return `${past} Expired${ban.expiresAt ? ` ${relative(ban.expiresAt)}` : ''}`;
  const lifter = ban.liftedById ? ` by ${userMention(ban.liftedById)}` : '';
  const why = ban.liftReason ? `: ${plain(ban.liftReason, 150)}` : '';
  return `${past} Lifted${lifter}${ban.liftedAt ? ` ${relative(ban.liftedAt)}` : ''}${why}`;
}

export function isSettled(ban: BanDetail): boolean {
  return (
    ban.guildBan !== 'pending' &&
    (ban.guildBan !== 'ours' || ban.status === 'active') &&
    ban.dm !== 'pending' &&
    ban.entries.every(({ syncStatus }) => syncStatus === 'synced')
  );
}

export function banCard(ban: BanDetail, lead?: string, footer?: Line): Reply {
  const covers = otherIds(ban).map((id) => `${showIdentifier(id)}${id.claimed ? ' (only claimed)' : ''}`);
  const button = (label: string, action: string): Button => ({ label, action, args: [ban.id] });
  const active = ban.status === 'active';
  const takeOff = active && ban.identifierType === 'discord_id' && covers.length > 0;
  return {
    text: lines(
      `${lead ?? `${active ? '⛔' : '⚪'} Ban on`} ${subjectOf(ban)} (#${ban.number}, ${ban.status}${ban.shadow ? ', shadow' : ''})`,
      quote(ban.reason),
      historyLine(ban),
      covers.length > 0 && `Covers ${listOf(covers)}`,
      ban.leftOut.length > 0 &&
        `Leaves out ${listOf(ban.leftOut.map(showIdentifier))}, which they only claimed`,
      stateLines(ban),
      footer,
      ban.note ? `Staff note: ${plain(ban.note, 1_000)}` : undefined,
      ban.evidence.length > 0 && `Evidence: ${ban.evidence.map(webLink).join(' ')}`,
    ),
    buttons: [
      ...(active ? [button('Edit', 'ban-edit')] : []),
      button('Resync', 'ban-resync'),
      ...(active ? [button('Unban', 'ban-lift')] : []),
      button('History', 'ban-history'),
      ...(active || ban.replaced
        ? []
        : [
            ban.mistake
              ? button('Count it again', 'ban-no-mistake')
              : button('Mark as mistake', 'ban-mistake'),
          ]),
    ],
    select: takeOff
      ? {
          action: 'ban-take-off',
          args: [ban.id],
          placeholder: 'Take an id off this ban',
          options: otherIds(ban).map((id) => ({ label: formatIdentifier(id), value: idKey(id) })),
        }
      : undefined,
  };
}

/** Draws bans as they are now, and again as each server answers. */
export async function liveBans(
  context: Pick<Context, 'app' | 'actor'>,
  bans: readonly Pick<Ban, 'id'>[],
  draw: (details: BanDetail[]) => Reply,
): Promise<Reply> {
  const details = await refreshBans(context.app, context.actor, bans);
  return {
    ...draw(details),
    refresh: details.every(isSettled) ? undefined : () => liveBans(context, bans, draw),
  };
}

/** One ban's card, or a line for each of several. */
export function liveCard(
  context: Pick<Context, 'app' | 'actor'>,
  bans: readonly Pick<Ban, 'id'>[],
  lead?: string,
  footer?: Line,
): Promise<Reply> {
  return liveBans(context, bans, ([ban, ...others]) =>
    ban && others.length === 0
      ? banCard(ban, lead, footer)
      : { text: lines(`${lead ?? 'Bans'}:`, ban && [ban, ...others].map(briefLine), footer) },
  );
}

export function briefLine(ban: BanDetail): string {
  const behind = ban.entries.filter(({ syncStatus }) => syncStatus !== 'synced');
  const failed = behind.filter(({ syncStatus }) => syncStatus === 'failed');
  const names = (entries: EntryState[]): string =>
    listOf(
      entries.map(({ serverName }) => plain(serverName)),
      3,
    );
  const state = (): string => {
    if (failed.length > 0) return `❌ failed on ${names(failed)}, will retry`;
    if (behind.length > 0) return `⏳ pending on ${names(behind)}`;
    if (ban.shadow) return '👁️ shadow ban';
    return ban.entries.length > 0 ? '✅ synced' : '➖ on no server';
  };
  const notes = [
    ban.unenforcedOn.length > 0 &&
      `${listOf(
        ban.unenforcedOn.map((name) => plain(name)),
        3,
      )} cannot enforce it`,
    ban.guildBan === 'failed' && 'Discord refused',
    ban.status === 'active' && ban.dm === 'closed' && 'no DM reached them',
  ].filter(Boolean);
  return `#${ban.number} ${subjectOf(ban)}: ${state()}${notes.length > 0 ? ` (⚠️ ${notes.join('; ')})` : ''}`;
}
