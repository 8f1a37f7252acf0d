import type { Button } from '../../src/access/outbox/message.ts';
import { type BanDetail, type EntryState, refreshBans } from '../../src/bans/detail.ts';
import { identifierOf } from '../../src/bans/queries.ts';
import { banLength, banReach } from '../../src/bans/wording.ts';
import type { Ban } from '../../src/db/tables.ts';
import type { Context } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { idKey } from '../../src/identifiers/key.ts';
import { formatIdentifier } from '../../src/identifiers/parse.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { groupBy } from '../../src/platform/group-by.ts';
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
  const identifier = showIdentifier(identifierOf(ban));
  return ban.playerName ? `${bold(ban.playerName)} (${identifier})` : identifier;
}

/** The word "synced" appears only when it is true. */
function entryState({ action, syncStatus, lastSyncError, takesEffectAt }: EntryState): string {
  const what = action === 'unban' ? 'unban ' : '';
  if (syncStatus === 'synced') return `${what}synced`;
  if (syncStatus === 'failed') return `${what}failed, will retry. ${plain(lastSyncError ?? '', 200)}`;
  if (!takesEffectAt) return `${what}pending`;
  const kicks = action === 'unban' ? 'Kicks have stopped, and it takes full' : 'It takes';
  return `${what}pending. ${kicks} effect at ${takesEffectAt}, when the server fetches its list.`;
}

const ICONS = { synced: '✅', failed: '❌', pending: '⏳' };

/** `alike` are other servers that stand the same way, and share the line. */
function sharedLine(entry: EntryState, alike: EntryState[]): string {
  const all = [entry, ...alike];
  const latest = Math.max(...all.map(({ syncedAt }) => syncedAt?.getTime() ?? 0));
  const when = entry.syncStatus === 'synced' && latest ? ` ${relative(new Date(latest))}` : '';
  return `${ICONS[entry.syncStatus]} ${all.map(({ serverName }) => bold(serverName)).join(', ')}: ${entryState(entry)}${when}`;
}

export function entryLine(entry: EntryState): string {
  return sharedLine(entry, []);
}

/** A line for each server, or past `oneByOne` of them a line for each state. */
export function entryLines(entries: EntryState[], oneByOne: number): string[] {
  if (entries.length <= oneByOne) return entries.map(entryLine);
  return [...groupBy(entries, entryState).values()].flatMap(([entry, ...alike]) =>
    entry ? [sharedLine(entry, alike)] : [],
  );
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

const MEND_IN_DISCORD = 'Give the bot Ban Members and a role above theirs, then press Resync.';

function guildBanLine({ status, guildBan }: BanDetail): Line {
  const active = status === 'active';
  if (guildBan === 'theirs')
    return 'ℹ️ Their ban from this Discord was not made by Gatehouse, so it outlasts this one.';
  if (guildBan === 'failed') return `❌ Discord refused the ${active ? 'ban' : 'unban'}. ${MEND_IN_DISCORD}`;
  if (guildBan === 'lifted') return '✅ Unbanned from this Discord too.';
  if (guildBan === 'ours' && active) return '✅ Banned from this Discord too.';
  return guildBan && `⏳ Discord ${active ? 'ban' : 'unban'}: pending`;
}

/** An address or a name is nobody's, so it has no whitelist place to lose. */
function shadowLine({ identifierType }: BanDetail): string {
  return identifierType === 'ip' || identifierType === 'name'
    ? '👁️ No kick and no message. Staff hear when someone who matches it joins.'
    : '👁️ No kick and no message. They lose whitelist and admin rights, and staff hear when they join.';
}

export function unenforcedLine({ unenforcedOn }: BanDetail): Line {
  return (
    unenforcedOn.length > 0 && `⚠️ ${listOf(unenforcedOn.map(bold), 25)} cannot enforce this kind of ban.`
  );
}

/** Says when an active ban keeps nobody out. */
export function nowhereLine({ status, shadow, entries, unenforcedOn, enforcedAs, leftOut }: BanDetail): Line {
  if (
    status !== 'active' ||
    shadow ||
    unenforcedOn.length > 0 ||
    entries.some(({ action }) => action === 'ban')
  )
    return false;
  if (enforcedAs.length === 0 && leftOut.length > 0)
    return '⚠️ It covers no game id, so no server can keep them out yet. `/ban` an id that you know is theirs.';
  return enforcedAs.length === 0
    ? '⚠️ They have linked no game id, so no server can keep them out yet. Ban their Steam ID too, if you know it.'
    : '⚠️ No server is in its scope yet. One that you add will get it.';
}

const SERVERS_ONE_BY_ONE = 8;

export function stateLines(ban: BanDetail): Line[] {
  const active = ban.status === 'active';
  return [
    ...entryLines(ban.entries, SERVERS_ONE_BY_ONE),
    unenforcedLine(ban),
    active && ban.shadow && shadowLine(ban),
    nowhereLine(ban),
    guildBanLine(ban),
    active &&
      ban.dm === 'closed' &&
      '✉️ They could not be told: their DMs are closed, or they are not in this Discord.',
    active && ban.dm === 'sent' && '✉️ They were told by DM.',
  ];
}

export function isSettled(ban: BanDetail): boolean {
  return (
    ban.guildBan !== 'pending' &&
    (ban.guildBan !== 'ours' || ban.status === 'active') &&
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
