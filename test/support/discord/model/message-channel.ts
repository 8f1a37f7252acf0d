import type { AllowedMentions, Draft } from '../limits/messages.ts';
import type { World } from '../world.ts';
import type { Guild } from './guild.ts';
import { Message } from './message.ts';
import type { User } from './user.ts';

/** What a guild's channel and a DM have in common. */
export abstract class MessageChannel {
  readonly id: string;
  readonly #world: World;
  readonly #messages = new Map<string, Message>();

  constructor(world: World) {
    this.id = world.nextId();
    this.#world = world;
    world.channels.set(this.id, this);
  }

  abstract get guild(): Guild | undefined;
  abstract payload(): object;
  /** Throws Discord's refusal unless the bot can see this channel. */
  abstract requireAccess(): void;
  /** Throws Discord's refusal unless the bot may post this here. */
  abstract requirePosting(draft: Draft): void;

  /** What everyone here sees, oldest first: nothing ephemeral, deleted or still "thinking". */
  get messages(): Message[] {
    return [...this.#messages.values()].filter((it) => !it.deleted && !it.state.loading);
  }

  get texts(): string[] {
    return this.messages.map((message) => message.plain);
  }

  find(id: string): Message | undefined {
    const message = this.#messages.get(id);
    return message?.deleted ? undefined : message;
  }

  /** With no draft, the message is a deferred reply. */
  post(author: User, draft: Draft | undefined, mentions: AllowedMentions, ephemeral = false): Message {
    const message = new Message(this.#world, this, author, ephemeral);
    if (draft) message.write(draft, mentions);
    if (!ephemeral) this.#messages.set(message.id, message);
    return message;
  }
}
