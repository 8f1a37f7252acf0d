import { PermissionFlagsBits as Flags, PermissionsBitField } from 'discord.js';
import { autocomplete, contextMenu, runCommand } from '../interactions/commands.ts';
import { type Pressable, press, pressId, type Selection, select } from '../interactions/components.ts';
import type { Caller } from '../interactions/deliver.ts';
import type { OptionValues } from '../interactions/options.ts';
import type { Reply } from '../interactions/reply.ts';
import { type FieldValues, submit } from '../interactions/submit.ts';
import type { Choice } from '../limits/commands.ts';
import type { Draft } from '../limits/messages.ts';
import type { World } from '../world.ts';
import type { Channel } from './channel.ts';
import type { Guild } from './guild.ts';
import type { Message } from './message.ts';
import { CHANNEL_DEFAULT } from './pings.ts';
import type { Role } from './role.ts';
import type { User } from './user.ts';

/** A person in a guild. Each interaction resolves once the bot has really answered it. */
export class Member {
  readonly id: string;
  readonly #joinedAt: number;
  readonly #world: World;
  readonly #guild: Guild;
  #roleIds: string[];

  constructor(
    world: World,
    guild: Guild,
    readonly user: User,
    roles: Role[],
  ) {
    this.id = user.id;
    this.#joinedAt = world.now().getTime();
    this.#world = world;
    this.#guild = guild;
    this.#roleIds = roles.filter((role) => role !== guild.everyone).map((role) => role.id);
  }

  get username(): string {
    return this.user.username;
  }

  get mention(): string {
    return `<@${this.id}>`;
  }

  get joinedAt(): string {
    return new Date(this.#joinedAt).toISOString();
  }

  get dms(): Message[] {
    return this.user.dm.messages;
  }

  /** The roles that still exist, with @everyone. */
  get roles(): Role[] {
    return [this.#guild.id, ...this.#roleIds].flatMap((id) => this.#guild.roles.get(id) ?? []);
  }

  get permissions(): bigint {
    const granted = this.roles.reduce((all, role) => all | role.permissions, 0n);
    return this.id === this.#guild.owner.id || granted & Flags.Administrator
      ? PermissionsBitField.All
      : granted;
  }

  addRole(role: Role): void {
    if (role === this.#guild.everyone || this.#roleIds.includes(role.id)) return;
    this.#roleIds = [...this.#roleIds, role.id];
    this.#announce();
  }

  removeRole(role: Role): void {
    if (!this.#roleIds.includes(role.id)) return;
    this.#roleIds = this.#roleIds.filter((id) => id !== role.id);
    this.#announce();
  }

  /** Changes the username, in every guild. */
  rename(username: string): void {
    this.user.username = username;
    for (const guild of this.#world.guilds.values()) {
      const member = guild.members.get(this.id);
      if (member) member.#announce();
    }
  }

  leave(): void {
    if (this.#guild.members.delete(this.id))
      this.#guild.emit('GUILD_MEMBER_REMOVE', { user: this.user.payload() });
  }

  say(channel: Channel, content: string, more: Partial<Draft> = {}): Message {
    return channel.post(this.user, { content, uploads: [], ...more }, CHANNEL_DEFAULT);
  }

  forward(channel: Channel, original: Message): Message {
    const message = channel.post(this.user, undefined, CHANNEL_DEFAULT);
    message.forward(original);
    return message;
  }

  /** `run('server add', { name: 'EU 1' })`. Throws on what Discord's own app would not let a user send. */
  run(command: string, options: OptionValues = {}, channel = this.#guild.general): Promise<Reply> {
    return runCommand(this.#caller, channel, command, options);
  }

  autocomplete(command: string, options: OptionValues, focused: string): Promise<Choice[]> {
    return autocomplete(this.#caller, this.#guild.general, command, options, focused);
  }

  contextMenu(name: string, target: Member | Message): Promise<Reply> {
    return contextMenu(this.#caller, this.#guild.general, name, target);
  }

  /** A string matches the start of the label. Anyone may press, even on a reply meant for someone else. */
  press(target: Pressable, label: string | RegExp): Promise<Reply> {
    return press(this.#caller, target, label);
  }

  /** Presses a button that the message need not show any more, as from a screen that is out of date. */
  pressId(target: Pressable, customId: string): Promise<Reply> {
    return pressId(this.#caller, target, customId);
  }

  /** Takes options by value or label. `menu` is a placeholder or custom id, for a message with several. */
  select(target: Pressable, values: Selection, menu?: string): Promise<Reply> {
    return select(this.#caller, target, values, menu);
  }

  /**
   * Fields go by custom id, or by the start of their label. Those left out keep their prefilled value.
   * On a busy machine a command can be too slow to open its modal, and offers a button to try again.
   */
  async submit(reply: Reply, values: FieldValues = {}): Promise<Reply> {
    let form = reply;
    while (form.buttons.includes('Continue')) form = await this.press(form, 'Continue');
    return submit(this.#caller, form, values);
  }

  payload(): object {
    return {
      user: this.user.payload(),
      roles: this.#roleIds,
      nick: null,
      joined_at: this.joinedAt,
      deaf: false,
      mute: false,
      flags: 0,
    };
  }

  get #caller(): Caller {
    return { world: this.#world, user: this.user };
  }

  #announce(): void {
    if (this.#guild.members.get(this.id) !== this)
      throw new Error(`${this.username} has left ${this.#guild.name}`);
    this.#guild.emit('GUILD_MEMBER_UPDATE', this.payload());
  }
}
