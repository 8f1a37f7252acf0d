import { ChannelType } from 'discord.js';
import { Refusal } from '../errors.ts';
import type { World } from '../world.ts';
import { MessageChannel } from './message-channel.ts';

export interface UserOptions {
  id?: string;
  bot?: boolean;
  dmsClosed?: boolean;
}

/** An account, which may be a member of several guilds or of none. */
export class User {
  readonly id: string;
  readonly bot: boolean;
  dmsClosed: boolean;
  readonly #world: World;
  #dm?: DmChannel;

  constructor(
    world: World,
    public username: string,
    options: UserOptions = {},
  ) {
    this.id = options.id ?? world.nextId();
    this.bot = options.bot ?? false;
    this.dmsClosed = options.dmsClosed ?? false;
    this.#world = world;
    world.users.set(this.id, this);
  }

  get dm(): MessageChannel {
    this.#dm ??= new DmChannel(this.#world, this);
    return this.#dm;
  }

  payload(): object {
    const { id, username, bot } = this;
    return { id, username, discriminator: '0', global_name: null, avatar: null, ...(bot && { bot }) };
  }
}

class DmChannel extends MessageChannel {
  readonly guild = undefined;
  readonly #world: World;
  readonly #user: User;

  constructor(world: World, user: User) {
    super(world);
    this.#world = world;
    this.#user = user;
  }

  requireAccess(): void {
    // The bot can always read its own DMs, and edit what it sent there.
  }

  requirePosting(): void {
    if (!this.#world.botGuilds.some((guild) => guild.members.has(this.#user.id))) {
      throw new Refusal(403, 50278, 'Cannot send messages to this user due to having no mutual guilds');
    }
    if (this.#user.dmsClosed || this.#user.bot)
      throw new Refusal(403, 50007, 'Cannot send messages to this user');
  }

  payload(): object {
    return { id: this.id, type: ChannelType.DM, last_message_id: null, recipients: [this.#user.payload()] };
  }
}
