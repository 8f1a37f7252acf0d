import { type BanDetail, type EntryState, refreshBans } from '../../src/bans/detail.ts';
import { identifierOf } from '../../src/bans/queries.ts';
import { banLength, banReach } from '../../src/bans/wording.ts';
import {
  bold,
  dateTime,
  escapeMarkdown,
  type Line,
  lines,
  plain,
  quote,
  relative,
  userMention,
} from '../../src/core/markdown.ts';
import { listOf } from '../../src/core/text.ts';
import type { Ban } from '../../src/db/tables.ts';
import type { Context } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { idKey } from '../../src/identifiers/key.ts';
import { formatIdentifier } from '../../src/identifiers/parse.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import type { Button } from '../../src/notices/message.ts';

export function subjectOf(ban: BanDetail): string {
  const identifier = showIdentifier(identifierOf(ban));
  return ban.playerName ? `${bold(ban.playerName)} (${identifier})` : identifier;
}

/** The word "synced" appears only when it is true. */
export function entryLine(entry: EntryState): string {
  const name = bold(entry.serverName);
  const what = entry.action === 'unban' ? 'unban ' : '';
  if (entry.syncStatus === 'synced')
    return `✅ ${name}: ${what}synced${entry.syncedAt ? ` ${relative(entry.syncedAt)}` : ''}`;
  if (entry.syncStatus === 'failed')
    return `❌ ${name}: ${what}failed, will retry. ${plain(entry.lastSyncError ?? '', 200)}`;
  if (!entry.takesEffectAt) return `⏳ ${name}: ${what}pending`;
  const kicks = entry.action === 'unban' ? 'Kicks have stopped, and it takes full' : 'It takes';
  return `⏳ ${name}: ${what}pending. ${kicks} effect at ${entry.takesEffectAt}, when the server fetches its list.`;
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
  if (ban.status === 'expired')
    return `${made}, ${banReach(ban)}. Expired${ban.expiresAt ? ` ${relative(ban.expiresAt)}` : ''}`;
  const lifter = ban.liftedById ? ` by ${userMention(ban.liftedById)}` : '';
  const why = ban.liftReason ? `: ${plain(ban.liftReason, 150)}` : '';
  return `${made}, ${banReach(ban)}. Lifted${lifter}${ban.liftedAt ? ` ${relative(ban.liftedAt)}` : ''}${why}`;
}

const GUILD_BANS = {
  pending: '⏳ Discord ban: pending',
  ours: '✅ Banned from this Discord too.',
  theirs: '✅ They were banned from this Discord before, so that ban will outlast this one.',
  failed: '❌ Discord would not follow. Give the bot Ban Members and a role above theirs, then press Resync.',
};

export function stateLines(ban: BanDetail): Line[] {
  const active = ban.status === 'active';
  const nowhere = active && !ban.shadow && ban.entries.length + ban.unenforcedOn.length === 0;
  return [
    ...ban.entries.map(entryLine),
    ban.unenforcedOn.length > 0 &&
      `⚠️ ${listOf(ban.unenforcedOn.map(bold), 25)} cannot enforce this kind of ban.`,
    active &&
      ban.shadow &&
      '👁️ Shadow ban: no kick and no message. They lose whitelist and admin rights, and staff hear when they join.',
    nowhere &&
      (ban.enforcedAs.length === 0
        ? '⚠️ They have linked no game id, so no server can keep them out yet. Ban their Steam ID too, if you know it.'
        : '⚠️ No server is in its scope yet. One that you add will get it.'),
    ban.guildBan && (active || ban.guildBan === 'failed') && GUILD_BANS[ban.guildBan],
    active && ban.dm === 'closed' && '✉️ Their DMs are closed, so they could not be told.',
    active && ban.dm === 'sent' && '✉️ They were told by DM.',
  ];
}

export function isSettled(ban: BanDetail): boolean {
  return (
    ban.guildBan !== 'pending' &&
    ban.dm !== 'pending' &&
    ban.entries.every(({ syncStatus }) => syncStatus === 'synced')
  );
}

/** The ids that it covers besides the one that it is on. */
export function otherIds(ban: BanDetail): BanDetail['covers'] {
  return ban.covers.filter((id) => idKey(id) !== idKey(identifierOf(ban)));
}

export function banCard(ban: BanDetail, lead?: string, footer?: Line): Reply {
  const covers = otherIds(ban).map((id) => `${showIdentifier(id)}${id.claimed ? ' (only claimed)' : ''}`);
  const button = (label: string, action: string): Button => ({ label, action, args: [ban.id] });
  const active = ban.status === 'active';
  const takeOff = active && ban.identifierType === 'discord_id' && covers.length > 0;
  return {
    text: lines(
      `${lead ?? `${active ? '⛔' : '⚪'} Ban on`} ${subjectOf(ban)} (#${ban.number}, ${ban.status})`,
      quote(ban.reason),
      historyLine(ban),
      covers.length > 0 && `Covers ${listOf(covers)}`,
      ban.note ? `Staff note: ${plain(ban.note, 1_000)}` : undefined,
      ban.evidence.length > 0 && `Evidence: ${ban.evidence.map(escapeMarkdown).join(' ')}`,
      stateLines(ban),
      footer,
    ),
    buttons: [
      ...(active ? [button('Edit', 'ban-edit')] : []),
      button('Resync', 'ban-resync'),
      ...(active ? [button('Unban', 'ban-lift')] : []),
      button('History', 'ban-history'),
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
  const state = () => {
    if (failed.length > 0) return `❌ failed on ${names(failed)}, will retry`;
    if (behind.length > 0) return `⏳ pending on ${names(behind)}`;
    return ban.entries.length > 0 ? '✅ synced' : '➖ on no server';
  };
  return `#${ban.number} ${subjectOf(ban)}: ${state()}`;
}
