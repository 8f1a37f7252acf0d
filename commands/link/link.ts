import { appealButton, ownBanText } from '../../src/bans/wording.ts';
import { lines } from '../../src/core/markdown.ts';
import { listOf } from '../../src/core/text.ts';
import { type Context, defineAction, defineCommand } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import type { Reply, Response } from '../../src/discord/reply.ts';
import { IDENTIFIER_LABELS, showIdentifier } from '../../src/identifiers/show.ts';
import { claimId, type LinkResult, unlinkSelf } from '../../src/links/link.ts';

export function linkedReply({ org, id, verified, replaced, bans }: LinkResult): Reply {
  return {
    text: lines(
      `✅ Linked your ${IDENTIFIER_LABELS[id.type]} id ${showIdentifier(id)}${verified ? ', verified' : ''}. \`/me\` shows where you are whitelisted.`,
      replaced.length > 0 && `It takes the place of ${listOf(replaced.map(showIdentifier))}.`,
      org.requireVerified &&
        !verified &&
        '⚠️ This community whitelists only verified ids. Run `/link` with no id to verify it.',
      bans.map((ban) => ownBanText(ban, org)),
      bans.length > 0 && 'Linking grants you nothing where that ban holds.',
    ),
    buttons: bans
      .slice(0, 5)
      .map((ban) => appealButton(ban, bans.length > 1 ? `Appeal #${ban.number}` : undefined)),
  };
}

async function linkTyped({ app, actor, form }: Context, typed?: string): Promise<Response> {
  const id = typed ?? form?.id;
  if (id !== undefined) return linkedReply(await claimId(app, actor, { id }));
  const hint = 'In Steam: your name, then Account details. Or paste the address of your profile.';
  return {
    title: 'Link your game account',
    fields: [{ id: 'id', label: 'Steam ID, profile address or EOS id', hint, max: 200 }],
  };
}

export const link = defineCommand({
  name: 'link',
  description: 'Link your game account, so that your roles count in game',
  level: 'member',
  options: { id: textOption('Your Steam ID, profile address or EOS id').optional() },
  run: (context) => linkTyped(context, context.options.id),
});

export const linkFromButton = defineAction({ id: 'link', run: (context) => linkTyped(context) });

export const unlink = defineCommand({
  name: 'unlink',
  description: 'Unlink your game accounts',
  level: 'member',
  async run({ app, actor }) {
    const ids = await unlinkSelf(app, actor);
    return {
      text: `✅ Unlinked ${listOf(ids.map(showIdentifier))}. Your roles count in game again when you \`/link\` another.`,
    };
  },
});
