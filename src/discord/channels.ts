import { DiscordAPIError, type REST } from '@discordjs/rest';
import { RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import type { Message } from '../access/outbox/message.ts';
import { Refusal } from '../platform/errors.ts';
import { shorten } from '../platform/text.ts';
import { CONTENT_LIMIT, toPayload } from './payload.ts';

/** The few things that a command does in Discord there and then. Everything else goes through the outbox. */
export interface Channels {
  post(channelId: string, message: Message): Promise<void>;
  deleteMessage(channelId: string, messageId: string, reason: string): Promise<void>;
}

const CHANNEL_PROBLEMS = new Map<number | string, string>([
  [Code.UnknownChannel, 'The channel no longer exists. Choose another with /setup.'],
  [Code.MissingAccess, 'The bot cannot see that channel. Give it View Channel and Send Messages there.'],
  [
    Code.MissingPermissions,
    'The bot may not post in that channel. Give it Send Messages and Embed Links there.',
  ],
]);

/** What staff must mend, if that is why a post failed. */
export function channelProblem(error: unknown): string | undefined {
  return error instanceof DiscordAPIError ? CHANNEL_PROBLEMS.get(error.code) : undefined;
}

export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof DiscordAPIError && codes.includes(Number(error.code));
}

/** Whether Discord has said no for good, so that asking again would only count against us. */
export function isRefusal(error: unknown): boolean {
  return (
    error instanceof DiscordAPIError && error.status < 500 && error.status !== 429 && error.status !== 401
  );
}

/** With a nonce, sending it again within a few minutes makes no second message. */
export async function sendMessage(
  rest: REST,
  channelId: string,
  message: Message,
  nonce: string,
): Promise<void> {
  const { body, files } = toPayload(message);
  try {
    await rest.post(Routes.channelMessages(channelId), {
      body: { ...body, nonce, enforce_nonce: true },
      files,
    });
  } catch (error) {
    if (message.text.length <= CONTENT_LIMIT || !hasCode(error, Code.MissingPermissions)) throw error;
    // A long message needs Embed Links. Cut short, it does not hold up every message behind it.
    await sendMessage(rest, channelId, { ...message, text: shorten(message.text, CONTENT_LIMIT) }, nonce);
  }
}

export function createChannels(rest: REST): Channels {
  return {
    async post(channelId, message) {
      try {
        await sendMessage(rest, channelId, message, crypto.randomUUID().slice(0, 25));
      } catch (error) {
        const problem = channelProblem(error);
        throw problem ? new Refusal('invalid', problem) : error;
      }
    },
    async deleteMessage(channelId, messageId, reason) {
      try {
        await rest.delete(Routes.channelMessage(channelId, messageId), { reason });
      } catch (error) {
        if (hasCode(error, Code.UnknownMessage))
          throw new Refusal('not_found', 'That message is already gone.');
        if (!hasCode(error, Code.MissingPermissions, Code.MissingAccess)) throw error;
        throw new Refusal(
          'invalid',
          'The bot may not delete messages here. Give it Manage Messages in this channel.',
        );
      }
    },
  };
}
