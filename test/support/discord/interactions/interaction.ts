import { randomUUID } from 'node:crypto';
import { InteractionResponseType as Answer, InteractionType, MessageFlags } from 'discord.js';
import { z } from 'zod';
import { found, invalidForm, Violation } from '../errors.ts';
import { check } from '../limits/check.ts';
import { choices } from '../limits/commands.ts';
import { modal } from '../limits/components.ts';
import { checkDraft, type Draft, type Upload } from '../limits/messages.ts';
import type { Message } from '../model/message.ts';
import type { MessageChannel } from '../model/message-channel.ts';
import { INTERACTION_DEFAULT } from '../model/pings.ts';
import type { World } from '../world.ts';
import { Modal } from './modal.ts';
import { Reply } from './reply.ts';

const TOKEN_LIFETIME_MS = 15 * 60_000;
/** What a 1 Mbit/s uplink carries in the 3 s that Discord allows for the first response. */
const FIRST_RESPONSE_BYTES = 375_000;
const FOLLOW_UP_GRACE_MS = 1000;

const callback = z.object({ type: z.enum(Answer), data: z.unknown().optional() });

/** Where an interaction happened, and on which message, if it began with a button or a menu. */
export interface Origin {
  channel: MessageChannel;
  message?: Message;
}

/** One interaction, from its delivery until its token expires. */
export class Interaction {
  readonly id: string;
  readonly token = randomUUID();
  readonly answered: Promise<Reply>;
  readonly #reply = new Reply();
  readonly #sentAt = performance.now();
  readonly #expiresAt: number;
  #stage: 'waiting' | 'acknowledged' | 'missed' = 'waiting';
  #original?: Message;
  #timer?: NodeJS.Timeout;
  #resolve?: (reply: Reply) => void;
  #reject?: (error: Error) => void;

  constructor(
    private readonly world: World,
    readonly type: InteractionType,
    readonly name: string,
    private readonly origin: Origin,
  ) {
    this.id = world.nextId();
    this.#expiresAt = world.now().getTime() + TOKEN_LIFETIME_MS;
    this.answered = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#after(world.ackWindowMs, () => this.#miss());
    world.interactions.set(this.token, this);
  }

  /** Takes the first response, and returns the message that it is about. */
  acknowledge(body: unknown, uploads: Upload[]): { type: Answer; message?: Message } {
    if (this.#stage === 'acknowledged') {
      throw new Violation('acknowledged twice', 400, 40060, 'Interaction has already been acknowledged.');
    }
    const ackMs = performance.now() - this.#sentAt;
    if (this.#stage === 'missed' || ackMs > this.world.ackWindowMs) {
      throw new Violation(`acknowledged after ${Math.round(ackMs)} ms`, 404, 10062, 'Unknown interaction');
    }
    if (uploads.reduce((bytes, { data }) => bytes + data.length, 0) > FIRST_RESPONSE_BYTES) {
      throw new Violation('the first response took over 3 s to upload', 404, 10062, 'Unknown interaction');
    }
    const { type, data } = check(callback, body);
    if (!this.#possibleAnswers().includes(type)) {
      throw invalidForm(`type: ${Answer[type]} cannot answer this ${InteractionType[this.type]}`);
    }
    this.#respond(type, data, uploads);
    this.#stage = 'acknowledged';
    this.#reply.ackMs = ackMs;
    if (type === Answer.DeferredChannelMessageWithSource || type === Answer.DeferredMessageUpdate) {
      const { answerWindowMs } = this.world;
      this.#after(answerWindowMs, () => this.fail(`deferred, then not answered within ${answerWindowMs} ms`));
    } else this.#finish(this.#original);
    return { type, message: this.#original };
  }

  followUp(draft: Draft): Message {
    this.#requireToken();
    // After a deferral, Discord turns the first follow-up into the reply itself, and ignores its flags.
    if (this.#original?.state.loading && !this.#original.deleted) return this.edit('@original', draft);
    const message = this.#post(draft, draft.flags);
    this.#reply.followUps.push(message);
    this.#finish(message);
    return message;
  }

  find(id: string): Message {
    this.#requireToken();
    const messages = [this.#original, ...this.#reply.followUps];
    const message = id === '@original' ? this.#original : messages.find((it) => it?.id === id);
    return found(message?.deleted ? undefined : message, 'Message');
  }

  edit(id: string, draft: Draft): Message {
    const message = this.find(id);
    message.write(draft, INTERACTION_DEFAULT);
    this.#finish(message);
    return message;
  }

  delete(id: string): void {
    const message = this.find(id);
    message.delete();
    // A bot deletes a public deferral in order to say something private instead.
    if (!this.#reply.message) this.#after(FOLLOW_UP_GRACE_MS, () => this.#finish(message));
  }

  /** Rejects the test's promise, if it is still waiting. */
  fail(reason: string): void {
    this.stopWaiting();
    this.#reject?.(new Error(`${this.name}: ${reason}`));
  }

  stopWaiting(): void {
    clearTimeout(this.#timer);
  }

  #possibleAnswers(): Answer[] {
    if (this.type === InteractionType.ApplicationCommandAutocomplete) {
      return [Answer.ApplicationCommandAutocompleteResult];
    }
    return [
      Answer.ChannelMessageWithSource,
      Answer.DeferredChannelMessageWithSource,
      ...(this.origin.message ? [Answer.UpdateMessage, Answer.DeferredMessageUpdate] : []),
      ...(this.type === InteractionType.ModalSubmit ? [] : [Answer.Modal]),
    ];
  }

  #respond(type: Answer, data: unknown, uploads: Upload[]): void {
    if (type === Answer.Modal) {
      this.#reply.modal = new Modal(check(modal, data), this.origin);
    } else if (type === Answer.ApplicationCommandAutocompleteResult) {
      this.#reply.choices = check(z.object({ choices }), data).choices;
    } else if (type === Answer.UpdateMessage || type === Answer.DeferredMessageUpdate) {
      if (type === Answer.UpdateMessage)
        this.origin.message?.write(checkDraft(data, uploads), INTERACTION_DEFAULT);
      this.#original = this.origin.message;
    } else {
      const draft = checkDraft(data, uploads);
      this.#original = this.#post(type === Answer.ChannelMessageWithSource ? draft : undefined, draft.flags);
    }
  }

  #post(draft: Draft | undefined, flags: Draft['flags']): Message {
    const ephemeral = Boolean((flags ?? 0) & MessageFlags.Ephemeral);
    return this.origin.channel.post(this.world.bot, draft, INTERACTION_DEFAULT, ephemeral);
  }

  #requireToken(): void {
    if (this.#stage !== 'acknowledged') {
      throw new Violation('the token was used before an acknowledgement', 404, 10015, 'Unknown Webhook');
    }
    if (this.world.now().getTime() > this.#expiresAt) {
      throw new Violation('the token was used after 15 minutes', 401, 50027, 'Invalid Webhook Token');
    }
  }

  #miss(): void {
    this.#stage = 'missed';
    const reason = `not acknowledged within ${this.world.ackWindowMs} ms`;
    // A bot that the test has stopped or cut off is not at fault.
    if (this.world.gateway.live.length > 0) this.world.violations.push(`${this.name}: ${reason}`);
    this.fail(reason);
  }

  #finish(message: Message | undefined): void {
    this.stopWaiting();
    this.#reply.message ??= message;
    this.#resolve?.(this.#reply);
  }

  #after(ms: number, action: () => void): void {
    this.stopWaiting();
    this.#timer = setTimeout(action, ms);
  }
}
