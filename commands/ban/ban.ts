import { CLAIMS_FIELD, readClaimsAnswer } from '../../src/bans/ask-claims.ts';
import { askAboutLength } from '../../src/bans/ask-length.ts';
import { banCautions } from '../../src/bans/cautions.ts';
import { type BanInput, createBans } from '../../src/bans/create.ts';
import type { LadderStep } from '../../src/bans/templates.ts';
import { type Context, defineCommand } from '../../src/discord/command.ts';
import { flagOption, textOption } from '../../src/discord/options.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { bold, lines, plain } from '../../src/platform/markdown.ts';
import { listOf, plural } from '../../src/platform/text.ts';
import { unknownNames } from '../../src/players/suggest.ts';
import { durationOption, playersOption, scopeOption } from '../common/options.ts';
import { leadLine, sanctionCard } from '../moderation/card.ts';
import { liveCard } from './card.ts';
import { reasonOption } from './reason.ts';

const REPLACE = 'confirm-replace';

/** The number of the ban that the pressed button offered to replace. A button of an older version names none. */
function replacedBy(answer: string | undefined): boolean | number {
  return !!answer?.startsWith(REPLACE) && (Number(answer.slice(REPLACE.length)) || true);
}

export const ban = defineCommand({
  name: 'ban',
  description: 'Ban a player on every server, or in one scope',
  level: 'moderator',
  options: {
    player: playersOption(
      'A name to search, an id, an @mention, an IP range or name:Exact Name. Or several, with commas',
    ),
    reason: reasonOption('Why. The player sees this'),
    duration: durationOption(
      'Such as 12h, 7d or 6mo. Permanent if left out, unless the reason is a template',
    ).optional(),
    scope: scopeOption('One game, label or server. Everywhere if left out').optional(),
    note: textOption('For staff only').optional(),
    shadow: flagOption('No kick and no message: they only lose whitelist and admin rights').optional(),
    discord: flagOption('Ban the @member from this Discord too').optional(),
  },
  run: (context) => banAndReply(context, context.options),
});

/** Shared by every way of making a ban. */
export async function banAndReply(context: Context, input: BanInput): Promise<Reply> {
  const { app, actor, answer, confirmed } = context;
  await askAboutLength(app, actor, input);
  const claims = readClaimsAnswer(context.picked[CLAIMS_FIELD]);
  const { created, existing, replaced, sanctions, step } = await createBans(app, actor, {
    ...input,
    confirmed,
    claims,
    mayWarn: true,
    replace: replacedBy(answer) || (claims?.replace ?? false),
  });
  const [sanction] = sanctions;
  if (sanction && created.length === 0) {
    const notes = lines(
      step && stepLine(step),
      existing.length > 0 && `${plural(existing.length, 'other was', 'others were')} banned already.`,
      '-# No ban was made. Give a `duration` to ban them at once.',
    );
    return sanctions.length === 1
      ? sanctionCard(context, sanction, notes)
      : { text: lines(sanctions.map(leadLine), notes) };
  }
  if (created.length > 0) {
    const verb = input.shadow ? '👁️ Shadow-banned' : '🔨 Banned';
    const lead = created.length === 1 ? verb : `${verb} ${plural(created.length, 'player')}`;
    const names = created
      .filter((each) => each.identifierType === 'name')
      .map((each) => each.identifierValue);
    const unknown = await unknownNames(app, actor, names);
    const cautions = await banCautions(app, actor, created);
    const notes = lines(
      cautions.map(({ servers, text }) => `-# ⚠️ ${listOf(servers.map(bold), 3)}: ${plain(text, 400)}`),
      unknown.length > 0 &&
        `⚠️ No player is known as ${listOf(unknown.map(bold))}. A name ban needs the whole name, with any clan tag and no quotes.`,
      sanctions.map(leadLine),
      step && stepLine(step),
      step?.fault && `⚠️ ${plain(step.fault)} \`/template set\` mends it.`,
      existing.length > 0 && `${plural(existing.length, 'other was', 'others were')} banned already.`,
      replaced.map(({ number }) => `-# It replaces #${number}, which stays in the history.`),
    );
    return liveCard(context, created, lead, notes || undefined);
  }
  if (existing.length > 1)
    return liveCard(context, existing, 'ℹ️ Nothing was changed. They are all already banned');
  const typed = `${input.shadow ? 'shadow ' : ''}ban that you just typed (${plain(input.duration?.trim() || 'no duration given', 50)})`;
  const footer = `Nothing was changed. You can replace it with the ${typed}; this one then stays in the history.`;
  const card = await liveCard(context, existing, 'ℹ️ Already banned:', footer);
  return { ...card, choices: [{ label: 'Confirm: replace it', answer: `${REPLACE}${existing[0]?.number}` }] };
}

function stepLine({ length, earlierBans, earlierSanctions }: LadderStep): string {
  const others =
    earlierSanctions > 0 ? ` and ${plural(earlierSanctions, 'kick or warning', 'kicks or warnings')}` : '';
  return `-# The template chose ${plain(length)}, after ${plural(earlierBans, 'earlier ban')}${others}.`;
}
