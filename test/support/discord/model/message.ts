import { MessageFlags } from 'discord.js';
import { Refusal, Violation } from '../errors.ts';
import type { AllowedMentions, Draft } from '../limits/messages.ts';
import type { World } from '../world.ts';
import { attachmentPayload, storeAttachment } from './attachments.ts';
import type { MessageChannel } from './message-channel.ts';
import { blankState, type MessageState, MessageView } from './message-view.ts';
import { pingsOf } from './pings.ts';
import type { User } from './user.ts';

export class Message extends MessageView {
  readonly id: string;
  readonly createdAt: Date;
  readonly #world: World;
  readonly #channel: MessageChannel;
  #state: MessageState;
  #forwarded?: Message;

  constructor(
    world: World,
    channel: MessageChannel,
    readonly author: User,
    ephemeral: boolean,
  ) {
    super();
    this.id = world.nextId();
    this.createdAt = world.now();
    this.#world = world;
    this.#channel = channel;
    this.#state = { ...blankState(), ephemeral, loading: true };
  }

  get state(): MessageState {
    return this.#state;
  }

  get channel(): MessageChannel {
    return this.#channel;
  }

  /** Applies a draft. What it leaves out stays, except `allowed_mentions`, which falls back to `mentions`. */
  write(draft: Draft, mentions: AllowedMentions): void {
    const old = this.#state;
    const content = draft.content === undefined ? old.content : (draft.content ?? '').trim();
    const embeds = draft.embeds === undefined ? old.embeds : (draft.embeds ?? []);
    const components = draft.components === undefined ? old.components : (draft.components ?? []);
    const kept = old.attachments.filter(
      ({ id }) => draft.attachments === undefined || draft.attachments?.some((it) => it.id === id),
    );
    if ([content, embeds, components, kept, draft.uploads].every((part) => part.length === 0)) {
      throw new Violation('the message is empty', 400, 50006, 'Cannot send an empty message');
    }
    const said = JSON.stringify([content, embeds, components]).toLowerCase();
    if (this.author === this.#world.bot && [...this.#world.blockedDomains].some((it) => said.includes(it)))
      throw new Refusal(400, 240000, 'Message blocked by harmful links filter');
    this.#state = {
      ...old,
      content,
      embeds,
      components,
      attachments: [...kept, ...draft.uploads.map((upload) => storeAttachment(this.#world, upload))],
      pings: draft.content === undefined ? old.pings : pingsOf(content, draft.allowed_mentions ?? mentions),
      loading: false,
      edits: old.loading ? 0 : old.edits + 1,
    };
  }

  /** Makes this a forward, which has no content of its own. */
  forward(original: Message): void {
    this.#forwarded = original;
    this.#state = { ...this.#state, loading: false };
  }

  delete(): void {
    this.#state = { ...this.#state, deleted: true };
  }

  payload(): object {
    const { content, embeds, components, attachments, pings, ephemeral, loading, edits } = this.#state;
    return {
      id: this.id,
      type: 0,
      channel_id: this.#channel.id,
      author: this.author.payload(),
      content,
      embeds,
      components,
      attachments: attachments.map((it) => attachmentPayload(this.#world, it)),
      mentions: pings.users.flatMap((id) => this.#world.users.get(id)?.payload() ?? []),
      mention_roles: pings.roles,
      mention_everyone: pings.everyone,
      flags: (ephemeral ? MessageFlags.Ephemeral : 0) | (loading ? MessageFlags.Loading : 0),
      timestamp: this.createdAt.toISOString(),
      edited_timestamp: edits > 0 ? this.#world.now().toISOString() : null,
      pinned: false,
      tts: false,
      ...(this.#forwarded && {
        message_reference: {
          type: 1,
          message_id: this.#forwarded.id,
          channel_id: this.#forwarded.channel.id,
        },
        message_snapshots: [{ message: { ...this.#forwarded.payload(), id: undefined, author: undefined } }],
      }),
    };
  }
}
