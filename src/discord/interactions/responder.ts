import type { REST } from '@discordjs/rest';
import {
  type APIApplicationCommandOptionChoice,
  type APIInteraction,
  type APIModalInteractionResponseCallbackData,
  RESTJSONErrorCodes as Code,
  MessageFlags,
  InteractionResponseType as ResponseType,
  Routes,
} from 'discord.js';
import type { App } from '../../db/app.ts';
import { MINUTE } from '../../platform/clock.ts';
import { lines, plain } from '../../platform/markdown.ts';
import { publicAddress } from '../../platform/settings.ts';
import { shorten } from '../../platform/text.ts';
import { Turns } from '../../platform/turns.ts';
import { hasCode } from '../errors.ts';
import { isFiltered, sendPastFilter } from '../link-filter.ts';
import { EMBED_LIMIT, toPayload } from '../payload.ts';
import type { Reply } from '../reply.ts';

/** `replace` puts the reply in place of the message whose button was pressed; `new` is a message only the caller sees. */
export type Place = 'new' | 'replace';

/** They need no token, and should have no global rate limit: Discord exempts interaction responses from it. */
export interface ResponseClients {
  rest: REST;
  /** Allows minutes for a request, where the other allows seconds. */
  uploads: REST;
}

const EPHEMERAL = { flags: MessageFlags.Ephemeral };
/** An interaction's token lasts 15 minutes, and the last is kept for saying that an upload failed. */
const UPLOAD_WITHIN_MS = 14 * MINUTE;

/** Answers one interaction, whose first response differs from every later one. Calls go out in order. */
export class Responder {
  readonly #app: App;
  readonly #clients: ResponseClients;
  readonly #interaction: APIInteraction;
  readonly #turns = new Turns();
  readonly #beganAt = performance.now();
  #acknowledged: Place | undefined;

  constructor(app: App, clients: ResponseClients, interaction: APIInteraction) {
    this.#app = app;
    this.#clients = clients;
    this.#interaction = interaction;
  }

  /** A modal can only be the first response. */
  get acknowledged(): boolean {
    return this.#acknowledged !== undefined;
  }

  /** Fails if the interaction is too old, or another process has answered it. */
  async defer(place: Place): Promise<void> {
    if (this.#acknowledged) return;
    this.#acknowledged = place;
    await this.#turns.run(() => this.#deferNow(place));
  }

  send(reply: Reply, place: Place): Promise<void> {
    const acknowledged = this.#acknowledged;
    this.#acknowledged ??= place;
    return this.#turns.run(async () => {
      if (!acknowledged && (await this.#answerAtOnce(reply, place))) return;
      await this.#write(acknowledged === 'replace' && place === 'new' ? 'follow-up' : 'edit', reply);
    });
  }

  followUp(reply: Reply): Promise<void> {
    return this.#turns.run(() => this.#write('follow-up', reply));
  }

  openModal(modal: APIModalInteractionResponseCallbackData): Promise<void> {
    this.#acknowledged = 'new';
    return this.#turns.run(() => this.#callback(ResponseType.Modal, modal));
  }

  suggest(choices: APIApplicationCommandOptionChoice[]): Promise<void> {
    return this.#callback(ResponseType.ApplicationCommandAutocompleteResult, { choices });
  }

  /** Makes the first response. False when that had to be a deferral, so the reply is still to be sent. */
  async #answerAtOnce(reply: Reply, place: Place): Promise<boolean> {
    const { body, files } = toPayload(reply);
    // A file in the first response would have to finish uploading within Discord's 3 s.
    if (files.length === 0) {
      try {
        if (place === 'replace') await this.#callback(ResponseType.UpdateMessage, body);
        else await this.#callback(ResponseType.ChannelMessageWithSource, { ...body, ...EPHEMERAL });
        return true;
      } catch (error) {
        if (!isFiltered(error)) throw error;
      }
    }
    await this.#deferNow(place).catch((error: unknown) => {
      // The client repeats a request whose answer was lost, and so can acknowledge twice.
      if (!hasCode(error, Code.InteractionHasAlreadyBeenAcknowledged)) throw error;
    });
    return false;
  }

  #deferNow(place: Place): Promise<void> {
    return place === 'replace'
      ? this.#callback(ResponseType.DeferredMessageUpdate)
      : this.#callback(ResponseType.DeferredChannelMessageWithSource, EPHEMERAL);
  }

  /** If a file cannot be uploaded, the reader is told so, and is not left watching "thinking". */
  async #write(how: 'edit' | 'follow-up', reply: Reply): Promise<void> {
    const attempt = (message: Reply): Promise<void> =>
      sendPastFilter(message, publicAddress(this.#app.settings, ''), (version) =>
        this.#request(how, version),
      );
    try {
      await attempt(reply);
    } catch (err) {
      const [file] = toPayload(reply).files;
      if (!file) throw err;
      this.#app.log.warn({ err }, 'A file could not be uploaded to Discord');
      const failed = `❌ ${plain(file.name)} could not be uploaded to Discord. Try again. An export is also in the REST API.`;
      // The text is kept unless it only introduces the file. It may be a preview with buttons, or a long answer.
      const keepsText = !reply.files?.length || Boolean(reply.buttons?.length);
      const text = lines(keepsText && shorten(reply.text, EMBED_LIMIT - failed.length - 1), failed);
      await attempt({ ...reply, text, files: [] });
    }
  }

  #request(how: 'edit' | 'follow-up', reply: Reply): Promise<unknown> {
    const { application_id: applicationId, token } = this.#interaction;
    const { body, files } = toPayload(reply);
    const uploading = files.length > 0;
    const rest = uploading ? this.#clients.uploads : this.#clients.rest;
    const leftMs = Math.max(0, Math.round(this.#beganAt + UPLOAD_WITHIN_MS - performance.now()));
    const common = { files, auth: false, signal: uploading ? AbortSignal.timeout(leftMs) : undefined };
    return how === 'edit'
      ? rest.patch(Routes.webhookMessage(applicationId, token, '@original'), { ...common, body })
      : rest.post(Routes.webhook(applicationId, token), { ...common, body: { ...body, ...EPHEMERAL } });
  }

  async #callback(type: ResponseType, data?: object): Promise<void> {
    const route = Routes.interactionCallback(this.#interaction.id, this.#interaction.token);
    await this.#clients.rest.post(route, { body: { type, data }, auth: false });
  }
}
