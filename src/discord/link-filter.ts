import { RESTJSONErrorCodes as Code } from 'discord.js';
import { hasCode } from './errors.ts';
import type { Reply } from './reply.ts';

/** A web address, or a bare domain, whose underscores may have been escaped. */
const LINK =
  /<?(?:https?:\/\/[^\s`>]*[^\s`>*]|(?<![\p{L}\p{N}_\\-])(?:[\p{L}\p{N}_\\-]+\.)+\p{L}{2,}(?:\/[^\s`>*]*)?)>?/giu;
/** These look like domains, and our own messages name them. */
const FILE_NAME = /^[\w.-]+\.(?:cfg|csv|json|txt|xml|gz)$/i;
const NO_LINK = '(link removed)';
const WITHHELD = "⚠️ Discord's filter blocked the text of this message.";

/** Discord's harmful-links filter, or a guild's AutoMod, has refused what a message says. */
export function isFiltered(error: unknown): boolean {
  return hasCode(error, Code.MessageBlockedByHarmfulLinksFilter, Code.MessageWasBlockedByAutomaticModeration);
}

function withoutLinks(message: Reply, keep: (link: string) => boolean): Reply {
  const clean = (text: string): string => text.replace(LINK, (link) => (keep(link) ? link : NO_LINK));
  const { text, buttons, select } = message;
  return {
    ...message,
    text: clean(text),
    buttons: buttons
      ?.filter((button) => !('url' in button) || keep(button.url))
      .map((button) => ({ ...button, label: clean(button.label) })),
    select: select && {
      ...select,
      options: select.options.map((option) => ({
        ...option,
        label: clean(option.label),
        description: option.description && clean(option.description),
      })),
    },
  };
}

/** Discord does not say what it objects to, so each version of the message leaves out more than the last. */
function* saferVersions(message: Reply, ownAddress: string): Generator<Reply> {
  const isOurs = (link: string): boolean => link.replace(/^</, '').startsWith(`${ownAddress}/`);
  yield withoutLinks(message, (link) => isOurs(link) || FILE_NAME.test(link));
  const bare = withoutLinks(message, () => false);
  yield { ...bare, text: bare.text.replace(/^> .*(?:\n> .*)*/gm, '> (quote removed)') };
  // Nobody should confirm a step that they cannot read.
  const buttons = bare.buttons?.filter((button) => 'action' in button && button.style !== 'danger');
  yield { text: WITHHELD, buttons, files: message.files };
}

/**
 * Sends the message, and again with less of it while Discord's filters refuse it. Links that begin with
 * `ownAddress`, such as a list's, are kept if Discord allows.
 */
export async function sendPastFilter(
  message: Reply,
  ownAddress: string,
  send: (version: Reply) => Promise<unknown>,
): Promise<void> {
  const safer = saferVersions(message, ownAddress);
  for (let version = message; ; ) {
    try {
      await send(version);
      return;
    } catch (error) {
      const next = isFiltered(error) ? safer.next() : undefined;
      if (!next || next.done) throw error;
      version = next.value;
    }
  }
}
