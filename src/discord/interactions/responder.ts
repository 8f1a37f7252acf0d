import type { REST } from '@discordjs/rest';
import {
  type APIApplicationCommandOptionChoice,
  type APIInteraction,
  type APIModalInteractionResponseCallbackData,
  MessageFlags,
  InteractionResponseType as ResponseType,
  Routes,
} from 'discord.js';
import { Turns } from '../../platform/turns.ts';
import { type Payload, toPayload } from '../payload.ts';
import type { Reply } from '../reply.ts';

/** `replace` puts the reply in place of the message whose button was pressed; `new` is a message only the caller sees. */
export type Place = 'new' | 'replace';

const EPHEMERAL = { flags: MessageFlags.Ephemeral };

/** Answers one interaction, whose first response differs from every later one. Calls go out in order. */
export class Responder {
  readonly #rest: REST;
  readonly #interaction: APIInteraction;
  readonly #turns = new Turns();
  #acknowledged: Place | undefined;

  constructor(rest: REST, interaction: APIInteraction) {
    this.#rest = rest;
    this.#interaction = interaction;
  }

  /** A modal can only be the first response. */
  get acknowledged(): boolean {
    return this.#acknowledged !== undefined;
  }

  async defer(place: Place): Promise<void> {
    if (this.#acknowledged) return;
    this.#acknowledged = place;
    if (place === 'replace') await this.#callback(ResponseType.DeferredMessageUpdate);
    else await this.#callback(ResponseType.DeferredChannelMessageWithSource, EPHEMERAL);
  }

  async send(reply: Reply, place: Place): Promise<void> {
    const { body, files } = toPayload(reply);
    const { application_id: applicationId, token } = this.#interaction;
    if (!this.#acknowledged) {
      this.#acknowledged = place;
      if (place === 'replace') await this.#callback(ResponseType.UpdateMessage, body, files);
      else await this.#callback(ResponseType.ChannelMessageWithSource, { ...body, ...EPHEMERAL }, files);
    } else if (this.#acknowledged === 'replace' && place === 'new') {
      await this.followUp(reply);
    } else {
      const route = Routes.webhookMessage(applicationId, token, '@original');
      await this.#turns.run(() => this.#rest.patch(route, { body, files, auth: false }));
    }
  }

  async followUp(reply: Reply): Promise<void> {
    const { body, files } = toPayload(reply);
    const route = Routes.webhook(this.#interaction.application_id, this.#interaction.token);
    await this.#turns.run(() =>
      this.#rest.post(route, { body: { ...body, ...EPHEMERAL }, files, auth: false }),
    );
  }

  openModal(modal: APIModalInteractionResponseCallbackData): Promise<void> {
    this.#acknowledged = 'new';
    return this.#callback(ResponseType.Modal, modal);
  }

  suggest(choices: APIApplicationCommandOptionChoice[]): Promise<void> {
    return this.#callback(ResponseType.ApplicationCommandAutocompleteResult, { choices });
  }

  async #callback(type: ResponseType, data?: object, files?: Payload['files']): Promise<void> {
    const route = Routes.interactionCallback(this.#interaction.id, this.#interaction.token);
    await this.#turns.run(() => this.#rest.post(route, { body: { type, data }, files, auth: false }));
  }
}
