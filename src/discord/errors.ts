import { DiscordAPIError, RateLimitError } from '@discordjs/rest';
import { RESTJSONErrorCodes as Code } from 'discord.js';
import { oneLine, shorten } from '../platform/text.ts';

/** Discord's anti-spam system has flagged the bot. discord.js has no name for this code. */
const QUARANTINED = 20026;

/** What the bot was doing. The same code needs different advice for each. */
export type Act = 'post' | 'delete' | 'ban' | 'listBans' | 'role' | 'dm';

type Advice = Partial<Record<number, string>>;

const FIREWALL =
  "Discord's firewall is blocking the bot's address. That usually passes within the hour; if not, whoever runs the bot should ask their host.";

/** These are about the whole bot, and end without any change to the request. */
const TEMPORARY: Advice = {
  [Code.OpeningDirectMessagesTooFast]: 'Discord asks the bot to send DMs more slowly.',
  [Code.SendMessagesHasBeenTemporarilyDisabled]: 'Discord has switched off sending messages for a while.',
  [Code.CloudflareIsBlockingYourRequest]: FIREWALL,
  [QUARANTINED]:
    "Discord's anti-spam system has flagged the bot. Its owner can appeal at https://dis.gd/app-quarantine.",
};

const NOT_IN_GUILD = 'The bot is no longer in this Discord server. Invite it again.';
const NOT_FOR_TEXT = 'That channel takes no text messages. Choose a text channel with /setup.';
const CLOSED_THREAD = 'That thread is archived or locked. Open it again.';
const NEEDS_BAN_MEMBERS = 'Give the bot Ban Members and a role above theirs.';
const NEEDS_MANAGE_ROLES =
  "In Server Settings, Roles, give the bot Manage Roles, and drag the bot's own role above that one.";
const UNREACHABLE = 'Their DMs are closed, or they are not in this Discord.';
const NO_SUCH_USER = 'Discord has no user with that id.';

const FOR_ANY_ACT: Advice = {
  ...TEMPORARY,
  [Code.TwoFactorAuthenticationIsRequired]:
    "This Discord server requires two-factor authentication (2FA) for moderation, so the bot's owner must turn it on for their own Discord account.",
  [Code.VerifyYourAccount]: "Discord wants the bot's owner to verify their account, in their User Settings.",
};

const ADVICE: Record<Act, Advice> = {
  post: {
    [Code.UnknownChannel]: 'The channel no longer exists. Choose another with /setup.',
    [Code.UnknownGuild]: NOT_IN_GUILD,
    [Code.MissingAccess]: 'The bot cannot see that channel. Give it View Channel and Send Messages there.',
    [Code.MissingPermissions]:
      'The bot may not post in that channel. Give it Send Messages and Embed Links there.',
    [Code.CannotSendMessagesInNonTextChannel]: NOT_FOR_TEXT,
    [Code.CannotExecuteActionOnThisChannelType]: NOT_FOR_TEXT,
    [Code.ChannelVerificationLevelTooHighForYouToGainAccess]:
      "This Discord server's verification level keeps the bot from posting. Give the bot a role.",
    [Code.InvalidActionOnArchivedThread]: CLOSED_THREAD,
    [Code.ThreadLocked]: CLOSED_THREAD,
  },
  delete: {
    [Code.UnknownChannel]: 'That channel is gone, and the message with it.',
    [Code.MissingAccess]: 'The bot cannot see this channel. Give it View Channel and Manage Messages here.',
    [Code.MissingPermissions]:
      'The bot may not delete messages here. Give it Manage Messages in this channel.',
    [Code.CannotExecuteActionOnSystemMessage]:
      "That is one of Discord's own notices, which no bot can delete.",
    [Code.InvalidActionOnArchivedThread]: CLOSED_THREAD,
    [Code.ThreadLocked]: CLOSED_THREAD,
  },
  ban: {
    [Code.MissingPermissions]: NEEDS_BAN_MEMBERS,
    [Code.MissingAccess]: `${NEEDS_BAN_MEMBERS} If it was removed from this Discord server, invite it again.`,
    [Code.UnknownGuild]: NOT_IN_GUILD,
    [Code.UnknownUser]: `${NO_SUCH_USER} Check the id.`,
    [Code.MaximumNumberOfNonGuildMemberBansHasBeenExceeded]:
      'Discord limits how many people who are not members a server may ban, and this one is at the limit. Wait some hours.',
  },
  listBans: {
    [Code.MissingPermissions]: 'Give the bot Ban Members.',
    [Code.UnknownGuild]: NOT_IN_GUILD,
  },
  role: {
    [Code.MissingPermissions]: NEEDS_MANAGE_ROLES,
    [Code.MissingAccess]: NEEDS_MANAGE_ROLES,
    [Code.UnknownGuild]: NOT_IN_GUILD,
  },
  dm: {
    [Code.CannotSendMessagesToThisUser]: UNREACHABLE,
    [Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds]: UNREACHABLE,
    [Code.UnknownUser]: NO_SUCH_USER,
    [Code.InvalidRecipients]: NO_SUCH_USER,
  },
};

export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof DiscordAPIError && codes.includes(Number(error.code));
}

/** The firewall in front of Discord answers with a web page, which has no error code. */
function isFromFirewall(error: unknown): boolean {
  return error instanceof DiscordAPIError && error.status === 403 && error.code === undefined;
}

/** Whether every request of this sort would fail as well for now, so that all of them should wait. */
export function concernsWholeBot(error: unknown): boolean {
  if (error instanceof RateLimitError) return error.global || error.majorParameter === 'global';
  return isFromFirewall(error) || (error instanceof DiscordAPIError && error.code in TEMPORARY);
}

/** Whether Discord has said no for good, so that asking again would only count against us. */
export function isRefusal(error: unknown): boolean {
  return (
    error instanceof DiscordAPIError &&
    error.code !== undefined &&
    ![401, 408, 429].includes(error.status) &&
    !concernsWholeBot(error)
  );
}

/** How long Discord has told us to wait. Zero when it has not. */
export function retryAfterMs(error: unknown): number {
  return error instanceof RateLimitError ? Math.max(error.retryAfter, error.timeToReset) : 0;
}

function knownAdvice(act: Act, error: unknown): string | undefined {
  if (!(error instanceof DiscordAPIError)) return undefined;
  return ADVICE[act][Number(error.code)] ?? FOR_ANY_ACT[Number(error.code)];
}

/** What a person must mend before any post can reach the channel, if that is why one failed. */
export function channelProblem(error: unknown): string | undefined {
  return isRefusal(error) ? knownAdvice('post', error) : undefined;
}

/** Why a request failed, and what to do, in plain text. For a code that we do not know, it guesses nothing. */
export function adviceFor(act: Act, error: unknown): string {
  if (isFromFirewall(error)) return FIREWALL;
  if (error instanceof RateLimitError) return 'Discord asks the bot to slow down.';
  const known = knownAdvice(act, error);
  if (known) return known;
  if (!(error instanceof DiscordAPIError) || !isRefusal(error)) return 'Discord is not answering.';
  return `Discord refused with error ${error.code}: "${shorten(oneLine(error.message), 200)}".`;
}
