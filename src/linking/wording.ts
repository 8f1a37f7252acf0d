import type { Button, Message } from '../access/outbox/message.ts';
import { appealButton, ownBanText } from '../bans/wording.ts';
import type { Ban, Org } from '../db/tables.ts';
import { labelOf, showIdentifier } from '../identifiers/show.ts';
import { bold, lines } from '../platform/markdown.ts';
import { listOf, plural } from '../platform/text.ts';
import type { LinkResult } from './link.ts';

/** More would not fit in a message, with their reasons. */
const BANS_SHOWN = 3;

export function ownBansText(bans: readonly Ban[], org: Org): string[] {
  const rest = bans.length - BANS_SHOWN;
  return [
    ...bans.slice(0, BANS_SHOWN).map((ban) => ownBanText(ban, org)),
    ...(rest > 0 ? [`… and ${plural(rest, 'more ban')}, which \`/appeal\` lists.`] : []),
  ];
}

export function appealButtons(bans: readonly Ban[]): Button[] {
  return bans
    .slice(0, BANS_SHOWN)
    .map((ban) => appealButton(ban, bans.length > 1 ? `Appeal #${ban.number}` : undefined));
}

/** Tells a member how their link went. */
export function linkedMessage({
  org,
  id,
  verified,
  replaced,
  bans,
  underAnothersBan,
  codeShownOn = [],
}: LinkResult): Message {
  const shown = codeShownOn.length > 0;
  return {
    text: lines(
      `✅ Linked your ${labelOf(id.type)} id ${showIdentifier(id)}${verified ? ', verified' : ''}. \`/me\` shows where you are whitelisted.`,
      replaced.length > 0 && `It takes the place of ${listOf(replaced.map(showIdentifier))}.`,
      org.requireVerified &&
        !verified &&
        `⚠️ This community whitelists only verified ids.${shown ? '' : ' Run `/link` with no id to verify it.'}`,
      shown &&
        `To verify it, be on ${codeShownOn.slice(0, 3).map(bold).join(' or ')} within 15 minutes. The game will show you a code: type it into \`/link code:\`.`,
      ownBansText(bans, org),
      underAnothersBan &&
        '⛔ A ban on another member covers this id. If the account is yours, run `/link` with no id to prove it, or ask staff.',
      bans.length > 0 && 'Linking grants you nothing where a ban holds.',
    ),
    buttons: appealButtons(bans),
  };
}
