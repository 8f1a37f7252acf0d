import type { APIRequest, REST } from '@discordjs/rest';
import { RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import type { Message } from '../access/outbox/message.ts';
import type { App } from '../db/app.ts';
import { notFound, Refusal } from '../platform/errors.ts';
import type { NameOf } from '../platform/mentions.ts';
import { publicAddress } from '../platform/settings.ts';
import { shorten } from '../platform/text.ts';
import { type Act, adviceFor, hasCode, isRefusal } from './errors.ts';
import { sendPastFilter } from './link-filter.ts';
import { namesInGuild } from './mentions.ts';
import { CONTENT_LIMIT, toPayload } from './payload.ts';

/** The few things that a command does in Discord there and then. Everything else goes through the outbox. */
export interface Channels {
  post(channelId: string, message: Message): Promise<void>;
  deleteMessage(channelId: string, messageId: string, reason: string): Promise<void>;
  namesIn(guildId: string): NameOf;
}

/** With a nonce, sending it again within a few minutes makes no second message. */
export function sendMessage(
  app: App,
  rest: REST,
  channelId: string,
  message: Message,
  nonce: string,
): Promise<void> {
  const post = (version: Message): Promise<unknown> => {
    const { body, files } = toPayload(version);
    return rest.post(Routes.channelMessages(channelId), {
      body: { ...body, nonce, enforce_nonce: true },
      files,
    });
  };
  return sendPastFilter(message, publicAddress(app.settings, ''), (version) =>
    post(version).catch((error: unknown) => {
      if (version.text.length <= CONTENT_LIMIT || !hasCode(error, Code.MissingPermissions)) throw error;
      // A long message needs Embed Links. Cut short, it does not hold up every message behind it.
      return post({ ...version, text: shorten(version.text, CONTENT_LIMIT) });
    }),
  );
}

export function createChannels(app: App, rest: REST): Channels {
  const explain =
    (act: Act) =>
    (err: unknown): never => {
      if (err instanceof Refusal) throw err;
      if (isRefusal(err)) throw new Refusal('invalid', adviceFor(act, err));
      app.log.warn({ err }, 'Discord did not take a request from a command');
      throw new Refusal('unavailable', `${adviceFor(act, err)} Try again later.`);
    };
  return {
    namesIn: (guildId) => namesInGuild(rest, guildId),
    post: (channelId, message) =>
      sendMessage(app, rest, channelId, message, crypto.randomUUID().slice(0, 25)).catch(explain('post')),
    deleteMessage: (channelId, messageId, reason) =>
      deleteMessage(rest, Routes.channelMessage(channelId, messageId), reason).catch(explain('delete')),
  };
}

async function deleteMessage(rest: REST, route: `/${string}`, reason: string): Promise<void> {
  // The client repeats a request whose answer was lost. If the repeat finds no message, we deleted it.
  let repeated = false;
  const watch = ({ path, retries }: APIRequest): void => {
    repeated ||= path === route && retries > 0;
  };
  rest.on('response', watch);
  try {
    await rest.delete(route, { reason });
  } catch (error) {
    if (!hasCode(error, Code.UnknownMessage)) throw error;
    if (!repeated) throw notFound('That message is already gone.');
  } finally {
    rest.off('response', watch);
  }
}
