import type { Button } from '../../src/access/outbox/message.ts';
import { refreshBans } from '../../src/bans/detail.ts';
import { liftBans, type UnbanResult } from '../../src/bans/lift.ts';
import { refreshServerOnly } from '../../src/bans/list.ts';
import { liftServerOnlyBans, type ServerOnlyBan } from '../../src/bans/server-only.ts';
import { entryLine, stateLines } from '../../src/bans/state-lines.ts';
import { banLength, banReach, openBanButton } from '../../src/bans/wording.ts';
import { type Context, defineAction, defineCommand } from '../../src/discord/command.ts';
import { flagOption, textOption } from '../../src/discord/options.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { bold, type Line, lines, plain } from '../../src/platform/markdown.ts';
import { listOf, plural } from '../../src/platform/text.ts';
import { playersOption, scopeOption } from '../common/options.ts';
import { briefLine, liveBans, subjectOf } from './card.ts';

const LIFT = 'lift:';
/** As many ban numbers as fit in one button's answer. */
const MOST_CHOICES = 6;

export const unban = defineCommand({
  name: 'unban',
  description: 'Lift a ban on every server it reached',
  level: 'moderator',
  options: {
    player: playersOption(
      'An in-game name to search, an id, an @mention, or the number of a ban, such as #12',
    ),
    reason: textOption('Why it is lifted').optional(),
    scope: scopeOption('Only the ban in this scope').optional(),
    mistake: flagOption('It should never have been made, so it counts on no ladder').optional(),
  },
  async run(context) {
    const { app, actor, options, answer, confirmed } = context;
    const numbers = answer?.startsWith(LIFT) ? answer.slice(LIFT.length).split(',').map(Number) : undefined;
    const result = await liftBans(app, actor, { ...options, numbers, confirmed });
    return result.lifted.length > 0 ? unbanReply(context, result) : askWhich(context, result);
  },
});

export function unbanReply(context: Context, result: UnbanResult): Promise<Reply> {
  const { lifted, remaining, serverOnly, feeds } = result;
  const still = remaining.map((ban) => `#${ban.number} (${banReach(ban)}, ${banLength(ban)})`);
  return liveBans(context, lifted, ([ban, ...others]) => ({
    text: lines(
      ban && others.length === 0
        ? [
            ban.status === 'expired'
              ? `⌛ Ban #${ban.number} on ${subjectOf(ban)} had expired already.`
              : `🔓 Lifted ban #${ban.number} on ${subjectOf(ban)}.`,
            ...stateLines(ban),
          ]
        : [`🔓 Lifted ${plural(lifted.length, 'ban')}:`, ...(ban ? [ban, ...others] : []).map(briefLine)],
      lifted.some(({ mistake }) => mistake) &&
        '-# Marked as a mistake: it stays in the audit, and counts on no ladder.',
      still.length > 0 && `⚠️ Another ban still covers them: ${listOf(still)}.`,
      inGameLines(result),
      feeds.length > 0 &&
        `⚠️ They are on the feed ${listOf(feeds.map(bold))}, which will ban them again. \`/feed exempt\` spares them.`,
      lifted.some(({ feedId }) => feedId) &&
        '-# They are now exempt from every feed. `/feed exempt remove:True` takes that back.',
    ),
    buttons: [
      ...(ban?.guildBan === 'failed' && others.length === 0
        ? [{ label: 'Resync', action: 'ban-resync', args: [ban.id] }]
        : []),
      ...remaining.slice(0, 4).map(openBanButton),
      ...serverOnlyButton(serverOnly),
    ],
  }));
}

async function askWhich({ app, actor }: Context, result: UnbanResult): Promise<Reply> {
  const { remaining: choices, serverOnly } = result;
  const bans = (await refreshBans(app, actor, choices)).slice(0, MOST_CHOICES);
  const numbers = bans.map(({ number }) => number);
  return {
    text: lines(
      bans.length > 0
        ? 'Nothing was lifted yet. Which ban do you mean?'
        : 'No Gatehouse ban covers that player.',
      bans.map(
        (ban) =>
          `**#${ban.number}** on ${subjectOf(ban)}, ${banReach(ban)}, ${banLength(ban)}: ${plain(ban.reason, 100)}`,
      ),
      choices.length > bans.length &&
        `… and ${choices.length - bans.length} more. Give a \`scope\` to narrow them down.`,
      inGameLines(result),
    ),
    choices: [
      ...numbers.map((number) => ({ label: `Lift #${number}`, answer: `${LIFT}${number}` })),
      ...(numbers.length > 1 ? [{ label: 'Lift all of these', answer: `${LIFT}${numbers}` }] : []),
    ],
    buttons: serverOnlyButton(serverOnly),
  };
}

function inGameLines({ serverOnly, announced }: UnbanResult): Line[] {
  const servers = (bans: ServerOnlyBan[]): string =>
    listOf([...new Set(bans.map(({ serverName }) => bold(serverName)))]);
  return [
    serverOnly.length > 0 &&
      `🎮 They are still banned in the game itself on ${servers(serverOnly)}. That ban is lifted only if you say so.`,
    announced.length > 0 &&
      `🎮 An admin banned them in the game on ${servers(announced)}. If that still holds, take it out of the server's own ban file: Gatehouse cannot.`,
  ];
}

function serverOnlyButton(bans: ServerOnlyBan[]): Button[] {
  return bans.slice(0, 1).map(({ id }) => ({
    label: 'Lift the in-game ban',
    action: 'lift-in-game',
    args: [String(id)],
    style: 'danger',
  }));
}

export const liftInGame = defineAction({
  id: 'lift-in-game',
  async run({ app, actor, args }) {
    const bans = await liftServerOnlyBans(app, actor, { entryId: Number(args[0]) || 0 });
    const draw = async (): Promise<Reply> => {
      const left = await refreshServerOnly(
        app,
        actor,
        bans.map(({ id }) => id),
      );
      const line = (ban: ServerOnlyBan): string => {
        const state = left.find(({ id }) => id === ban.id)?.state;
        return state ? entryLine(state) : `✅ ${bold(ban.serverName)}: unban synced`;
      };
      const subjects = [...new Set(bans.map(({ identifier }) => showIdentifier(identifier)))];
      return {
        text: lines(`🔓 Lifted the in-game ban on ${listOf(subjects)}.`, bans.map(line)),
        refresh: left.length > 0 ? draw : undefined,
      };
    };
    return draw();
  },
});
