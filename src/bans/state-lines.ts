import { idKey } from '../identifiers/key.ts';
import { labelOf, showIdentifier } from '../identifiers/show.ts';
import { groupBy } from '../platform/group-by.ts';
import { bold, type Line, plain, relative } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import type { BanDetail, EntryState } from './detail.ts';
import { identifierOf } from './queries.ts';

// How a ban stands, in the same words for Discord and the dashboard.

/** The word "synced" appears only when it is true. */
export function entryText({ action, syncStatus, lastSyncError, takesEffectAt }: EntryState): string {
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
  return `${ICONS[entry.syncStatus]} ${all.map(({ serverName }) => bold(serverName)).join(', ')}: ${entryText(entry)}${when}`;
}

export function entryLine(entry: EntryState): string {
  return sharedLine(entry, []);
}

/** A line for each server, or past `oneByOne` of them a line for each state. */
export function entryLines(entries: EntryState[], oneByOne: number): string[] {
  if (entries.length <= oneByOne) return entries.map(entryLine);
  return [...groupBy(entries, entryText).values()].flatMap(([entry, ...alike]) =>
    entry ? [sharedLine(entry, alike)] : [],
  );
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

export function unenforcedLine({ unenforcedOn, mayHaveMeant }: BanDetail): Line {
  const hints = mayHaveMeant.map((id) => ` If it is a ${labelOf(id.type)} id, ban ${showIdentifier(id)}.`);
  return (
    unenforcedOn.length > 0 &&
    `⚠️ ${listOf(unenforcedOn.map(bold), 25)} cannot enforce this kind of ban.${hints.join('')}`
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
  return [...entryLines(ban.entries, SERVERS_ONE_BY_ONE), ...remarkLines(ban)];
}

/** All but the servers' own answers. */
export function remarkLines(ban: BanDetail): Line[] {
  const active = ban.status === 'active';
  return [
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

/** The ids that it covers besides the one that it is on. */
export function otherIds(ban: BanDetail): BanDetail['covers'] {
  return ban.covers.filter((id) => idKey(id) !== idKey(identifierOf(ban)));
}
