import { ChannelType, PermissionFlagsBits as Flags, OverwriteType } from 'discord.js';
import { missingAccess, missingPermissions } from '../errors.ts';
import type { Draft } from '../limits/messages.ts';
import type { World } from '../world.ts';
import type { Guild } from './guild.ts';
import type { Member } from './member.ts';
import { MessageChannel } from './message-channel.ts';
import type { Role } from './role.ts';

export interface ChannelOptions {
  botCanPost?: boolean;
  botCanView?: boolean;
}

/** A guild's text channel. */
export class Channel extends MessageChannel {
  readonly #guild: Guild;
  readonly #allowed = new Map<string, bigint>();
  #botCanPost: boolean;
  #botCanView: boolean;

  constructor(
    world: World,
    guild: Guild,
    readonly name: string,
    options: ChannelOptions,
  ) {
    super(world);
    this.#guild = guild;
    this.#botCanPost = options.botCanPost ?? true;
    this.#botCanView = options.botCanView ?? true;
  }

  get guild(): Guild {
    return this.#guild;
  }

  get mention(): string {
    return `<#${this.id}>`;
  }

  get botCanPost(): boolean {
    return this.#botCanPost;
  }

  set botCanPost(allowed: boolean) {
    this.#botCanPost = allowed;
    this.#guild.emit('CHANNEL_UPDATE', this.payload());
  }

  get botCanView(): boolean {
    return this.#botCanView;
  }

  set botCanView(allowed: boolean) {
    this.#botCanView = allowed;
    this.#guild.emit('CHANNEL_UPDATE', this.payload());
  }

  /** Gives a role these permissions in this channel alone. */
  allow(role: Role, permissions: bigint): void {
    this.#allowed.set(role.id, permissions);
    this.#guild.emit('CHANNEL_UPDATE', this.payload());
  }

  get #deniedToBot(): bigint {
    return (this.#botCanPost ? 0n : Flags.SendMessages) | (this.#botCanView ? 0n : Flags.ViewChannel);
  }

  permissionsOf(member: Member): bigint {
    const { permissions } = member;
    const overwritten = member === this.#guild.bot && !(permissions & Flags.Administrator);
    return overwritten ? permissions & ~this.#deniedToBot : permissions;
  }

  botHas(permissions: bigint): boolean {
    return (this.permissionsOf(this.#guild.bot) & permissions) === permissions;
  }

  requireAccess(): void {
    if (!this.#guild.hasBot || !this.botHas(Flags.ViewChannel)) throw missingAccess();
    this.#guild.requireAvailable();
  }

  requirePosting({ embeds, uploads }: Draft): void {
    const extras = (embeds?.length ? Flags.EmbedLinks : 0n) | (uploads.length > 0 ? Flags.AttachFiles : 0n);
    if (!this.botHas(Flags.SendMessages | extras)) throw missingPermissions();
  }

  payload(): object {
    const deny = this.#deniedToBot;
    return {
      id: this.id,
      type: ChannelType.GuildText,
      guild_id: this.#guild.id,
      name: this.name,
      position: 0,
      parent_id: null,
      permission_overwrites: [
        ...[...this.#allowed].map(([id, allow]) => ({
          id,
          type: OverwriteType.Role,
          allow: String(allow),
          deny: '0',
        })),
        ...(deny
          ? [{ id: this.#guild.bot.id, type: OverwriteType.Member, allow: '0', deny: String(deny) }]
          : []),
      ],
    };
  }
}
