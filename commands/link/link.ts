import { type Context, defineAction, defineCommand } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import type { Form, Reply, Response } from '../../src/discord/reply.ts';
import { labelOf, showIdentifier, typingHint } from '../../src/identifiers/show.ts';
import { claimId, proveByShownCode, unlinkSelf } from '../../src/linking/link.ts';
import { type LinkOffer, offerLink } from '../../src/linking/offer.ts';
import { linkedMessage } from '../../src/linking/wording.ts';
import { code, lines, plain, relative } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';

const ID_FORM: Form = {
  title: 'Link your game account',
  fields: [
    {
      id: 'id',
      label: 'Steam ID, profile address, EOS id or mc:Name',
      hint: 'In Steam: your name, then Account details. Or paste the address of your profile.',
      max: 200,
    },
  ],
};

async function startLinking({ app, actor, form }: Context, typed = form?.id): Promise<Response> {
  if (typed !== undefined) return linkedMessage(await claimId(app, actor, { id: typed }));
  const offer = await offerLink(app, actor);
  if (offer.steamUrl || offer.chat || offer.shownFor.length > 0) return offerReply(offer);
  if (!offer.org.requireVerified) return ID_FORM;
  return {
    text: '⚠️ This community whitelists only verified ids, and cannot verify one now: Steam sign-in is not set up, and no game server is connected. Ask a manager to link yours with `/player link`.',
  };
}

function offerReply({ org, steamUrl, chat, shownFor, expiresAt }: LinkOffer): Reply {
  const where =
    chat &&
    (chat.servers.length > 3 ? 'one of our servers' : chat.servers.map((name) => plain(name)).join(' or '));
  return {
    text: lines(
      '**Link your game account** in one of these ways:',
      steamUrl && '- Press **Sign in with Steam**. We learn only your Steam ID.',
      chat && `- Type ${code(chat.code)} in the chat on ${where}. Squad, team or party chat is best.`,
      shownFor.map(
        (type) =>
          `- For ${labelOf(type)}, run ${code(`/link id:${typingHint(type)}`)} while you are in the game. It shows you a code.`,
      ),
      !org.requireVerified && '- Press **Type an id**. That leaves it unverified.',
      (steamUrl || chat) &&
        `-# For you alone: do not pass ${steamUrl && chat ? 'the link or the code' : 'it'} on. Expires ${relative(expiresAt)}.`,
    ),
    buttons: [
      ...(steamUrl ? [{ label: 'Sign in with Steam', url: steamUrl }] : []),
      ...(org.requireVerified ? [] : [{ label: 'Type an id', action: linkByTyping.id }]),
    ],
  };
}

export const link = defineCommand({
  name: 'link',
  description: 'Link your game account, so that your roles count in game',
  level: 'member',
  options: {
    id: textOption(
      'Your Steam ID, profile address, EOS id or mc:Name. Leave it out to sign in instead',
    ).optional(),
    code: textOption('The code that the game showed you').optional(),
  },
  async run(context) {
    const { app, actor, options } = context;
    if (options.code === undefined) return startLinking(context, options.id);
    return linkedMessage(await proveByShownCode(app, actor, { code: options.code }));
  },
});

export const linkFromButton = defineAction({ id: 'link', run: (context) => startLinking(context) });

export const linkByTyping = defineAction({
  id: 'link-type',
  run: async (context) => (context.form ? startLinking(context) : ID_FORM),
});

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
