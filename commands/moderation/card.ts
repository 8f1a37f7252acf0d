import { adapterFor } from '../../adapters/registry.ts';
import { identifierOf } from '../../src/bans/queries.ts';
import type { SanctionResult } from '../../src/bans/sanctions/issue.ts';
import { refreshSanction, type SanctionDetail } from '../../src/bans/sanctions/queries.ts';
import { ordersIn, orderText, outcomeText } from '../../src/bans/sanctions/wording.ts';
import { banSubject, openPlayerButton } from '../../src/bans/wording.ts';
import type { Context } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { groupBy } from '../../src/platform/group-by.ts';
import { bold, dateTime, type Line, lines, plain, quote, userMention } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';

const ICONS: Partial<Record<string, string>> = {
  done: '✅',
  absent: '➖',
  unsupported: '➖',
  unconfirmed: '❓',
};

const DM_LINES = {
  pending: '⏳ DM: pending',
  sent: '✉️ They were told by DM.',
  closed: '✉️ No DM reached them: their DMs are closed, or they are not in this Discord.',
};

/** What the games did about a kick or a warning. It is drawn again when the DM has gone. */
export function sanctionCard(
  context: Pick<Context, 'app' | 'actor'>,
  sanction: SanctionResult,
  footer?: Line,
): Reply {
  const { kind, dm, orders, leftOut } = sanction;
  const alike = groupBy(orders, (order) => orderText(kind, order));
  const cautions = ordersIn(sanction, 'done').flatMap(({ game }) => adapterFor(game).cautions?.kick ?? []);
  return {
    text: lines(
      leadLine(sanction),
      quote(sanction.reason),
      [...alike].map(([text, same]) => {
        const names = same.map(({ serverName }) => bold(serverName)).join(', ');
        return `${ICONS[same[0]?.state ?? ''] ?? '❌'} ${names}: ${plain(text)}`;
      }),
      orders.length + leftOut.length === 0 && '➖ There was no game account or no server to look on.',
      leftOut.length > 0 &&
        `⚠️ Left out ${listOf(leftOut.map(showIdentifier))}, which they only claimed. If it is theirs, \`/${kind}\` that id.`,
      kind === 'kick' && [...new Set(cautions)].map((caution) => `-# ${plain(caution)}`),
      kind === 'warn' && (dm ? DM_LINES[dm] : '✉️ No DM: no member is known to own that account.'),
      footer,
    ),
    buttons: [openPlayerButton(identifierOf(sanction))],
    refresh:
      dm === 'pending'
        ? async () =>
            sanctionCard(context, await refreshSanction(context.app, context.actor, sanction), footer)
        : undefined,
  };
}

export function leadLine(sanction: SanctionDetail): string {
  const subject = banSubject(sanction, sanction.playerName);
  const isDone = ordersIn(sanction, 'done').length > 0;
  if (sanction.kind === 'warn') {
    return isDone || sanction.dm === 'sent'
      ? `⚠️ Warned ${subject}.`
      : `⚠️ The warning for ${subject} is kept in their history, but has not reached them.`;
  }
  if (isDone) return `👢 Kicked ${subject}.`;
  if (ordersIn(sanction, 'unconfirmed').length > 0) return `❓ The kick of ${subject} is not confirmed.`;
  const isOffline = sanction.orders.length > 0 && sanction.orders.every(({ state }) => state === 'absent');
  return isOffline ? `ℹ️ ${subject} is not online, so was not kicked.` : `❌ ${subject} was not kicked.`;
}

/** For a player's history. */
export function sanctionLine(sanction: SanctionDetail): string {
  const { kind, reason, createdById, createdAt, dm } = sanction;
  const by = createdById ? `By ${userMention(createdById)}` : 'Given';
  return lines(
    `${kind === 'kick' ? '👢 Kick' : '⚠️ Warning'}: ${plain(reason, 100)}`,
    `-# ${by} ${dateTime(createdAt)}. ${plain(outcomeText(sanction), 100)}${dm === 'sent' ? '. Told by DM' : ''}`,
  );
}
