import { playerHistory } from '../../src/bans/history.ts';
import { type Listed, listAllBans } from '../../src/bans/list.ts';
import { listWatches } from '../../src/bans/watchlist/manage.ts';
import { serverOnlyLength } from '../../src/bans/wording.ts';
import { type Context, defineAction, defineCommand } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { formatIdentifier } from '../../src/identifiers/parse.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { getPlayer, type PlayerProfile } from '../../src/linking/profile.ts';
import { bold, code, lines, plain, quote, relative, userMention } from '../../src/platform/markdown.ts';
import { listOf, oneLine } from '../../src/platform/text.ts';
import type { AccountSummary, PlayerSummary } from '../../src/players/list.ts';
import { accountLine, groupsLine, serverLines, warningLines } from '../../src/whitelist/standing-lines.ts';
import { playerOption } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';
import { sanctionLine } from '../moderation/card.ts';
import { watchLine } from '../moderation/watch.ts';
import { banLine } from './history.ts';

const BANS_A_PAGE = 5;
const NAMED_ALTS = 5;
const LATEST_SANCTIONS = 3;
const FORMER_NAMES_SHOWN = 8;

export const show = defineCommand({
  name: 'show',
  description: "Show a player's ids, names, groups, whitelist and history",
  level: 'viewer',
  options: { player: playerOption() },
  run: (context) => playerCard(context, context.options.player),
});

export const showFromList = defineAction({
  id: 'player-show',
  run: (context) => playerCard(context, context.args[0] ?? context.values[0] ?? ''),
});

async function playerCard({ app, actor, answer }: Context, player: string): Promise<Reply> {
  const profile = await getPlayer(app, actor, { player });
  const cursor = cursorOf(answer);
  const history = await listAllBans(app, actor, { player: profile.named, cursor, limit: BANS_A_PAGE });
  const bans = history.items.flatMap(({ ban }) => ban ?? []);
  const options = bans.map(({ id, number, reason }) => ({
    label: `#${number} ${oneLine(reason)}`,
    value: id,
  }));
  // A claimed account is shown under its claimant, whose watch belongs on the card too.
  const discordId = profile.player?.discordId;
  const whole = discordId ? ({ type: 'discord_id', value: discordId } as const) : profile.named;
  const watches = await listWatches(app, actor, { player: whole, limit: 3 });
  const latest = await playerHistory(app, actor, {
    player: profile.named,
    limit: LATEST_SANCTIONS,
    withBans: false,
  });
  const sanctions = latest.items.flatMap(({ sanction }) => (sanction ? sanctionLine(sanction) : []));
  return {
    text: lines(
      heading(profile),
      cursor ? undefined : [details(profile), ...watches.items.map(watchLine)],
      !cursor && sanctions.length > 0 && ['', '**Kicks and warnings**', ...sanctions],
      !cursor && latest.nextCursor && '… Full history has the rest.',
      '',
      history.items.length > 0 ? ['**Bans**', ...history.items.map(listedLine)] : 'No bans, now or before.',
    ),
    choices: pageChoices(answer, history.nextCursor),
    buttons:
      sanctions.length > 0
        ? [{ label: 'Full history', action: 'player-history', args: [formatIdentifier(profile.named)] }]
        : [],
    select: bans.length > 0 ? { action: 'ban-show', placeholder: 'Open a ban', options } : undefined,
  };
}

function heading({ player, named }: PlayerProfile): string {
  if (player?.discordId)
    return `👤 ${userMention(player.discordId)}${player.username ? ` (${plain(player.username)})` : ''}`;
  if (named.type === 'discord_id') return `👤 ${showIdentifier(named)}`;
  return `👤 ${showIdentifier(named)}, ${player ? 'linked to no member' : 'never linked or seen here'}`;
}

function details(profile: PlayerProfile): string {
  const { player, named, groups, addresses, alts } = profile;
  const accounts = player?.accounts ?? [];
  const at =
    addresses?.map(
      ({ address, country }) => `${code(address)}${country ? ` (${country.name}, ${country.code})` : ''}`,
    ) ?? [];
  const others = alts?.map((alt) => playerLabel(alt.player)) ?? [];
  return lines(
    player?.note ? quote(player.note) : undefined,
    accounts.flatMap((account) => [
      accountLine(account),
      seenLine(account),
      formerNamesLine(profile, account),
      account.note && quote(account.note),
    ]),
    accounts.length === 0 && named.type === 'discord_id' && '🎮 No linked game account.',
    at.length > 0 && `📍 Seen at ${listOf(at, 3)}`,
    others.length > 0 &&
      `🔎 Possible alts: ${listOf(others, NAMED_ALTS)}\n-# They shared an address, as households and mobile networks do. A hint, not proof.`,
    groupsLine(groups),
    serverLines(profile),
    warningLines(profile),
  );
}

export function lastSeen({ online, lastSeenAt, lastServerName }: AccountSummary): string | undefined {
  const where = lastServerName ? ` on ${plain(lastServerName)}` : '';
  if (online) return `online${where}`;
  return lastSeenAt ? `last seen ${relative(lastSeenAt)}${where}` : undefined;
}

function seenLine(account: AccountSummary): string {
  return `-# ${lastSeen(account) ?? 'never seen in game'}`;
}

function formerNamesLine({ formerNames }: PlayerProfile, { id }: AccountSummary): string | undefined {
  const names = formerNames
    .filter(({ accountId }) => accountId === id)
    .map(({ name, lastSeenAt }) => `${plain(name, 40)} (until ${relative(lastSeenAt)})`);
  return names.length > 0 ? `-# Formerly ${listOf(names, FORMER_NAMES_SHOWN)}` : undefined;
}

/** Their latest name and id, and who they are in Discord. */
export function playerLabel({ discordId, accounts: [account] }: PlayerSummary): string {
  const id = account?.ids[0];
  return [account?.name && bold(account.name), id && showIdentifier(id), discordId && userMention(discordId)]
    .filter(Boolean)
    .join(' ');
}

function listedLine({ ban, serverOnly }: Listed): string {
  if (ban) return banLine(ban);
  return `🎮 In the game on ${bold(serverOnly.serverName)}, ${serverOnlyLength(serverOnly)}: ${plain(serverOnly.reason || 'no reason given', 100)}`;
}
