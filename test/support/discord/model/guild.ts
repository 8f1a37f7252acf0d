import { PermissionFlagsBits as Flags } from 'discord.js';
import { Refusal } from '../errors.ts';
import type { World } from '../world.ts';
import { Channel, type ChannelOptions } from './channel.ts';
import { guildCreatePayload, guildPayload } from './guild-payloads.ts';
import { Member } from './member.ts';
import { Role, type RoleOptions } from './role.ts';
import { Roster } from './roster.ts';
import { User, type UserOptions } from './user.ts';

const EVERYONE =
  Flags.ViewChannel | Flags.SendMessages | Flags.ReadMessageHistory | Flags.UseApplicationCommands;
const BOT =
  EVERYONE |
  Flags.EmbedLinks |
  Flags.AttachFiles |
  Flags.BanMembers |
  Flags.ManageMessages |
  Flags.ManageRoles;

export interface MemberOptions extends UserOptions {
  roles?: Role[];
  /** The same person as in another guild, or one who comes back. */
  user?: User | Member;
}

export class Guild {
  readonly id: string;
  readonly roles = new Map<string, Role>();
  readonly channels = new Map<string, Channel>();
  readonly members = new Roster();
  readonly bans = new Map<string, { reason: string | null }>();
  readonly everyone: Role;
  readonly botRole: Role;
  readonly bot: Member;
  /** Where commands are run, unless another channel is given. */
  readonly general: Channel;
  /** Whether moderation here needs two-factor authentication, which the application's owner does not have. */
  requiresTwoFactor = false;
  readonly #world: World;
  #owner: Member;
  #hasBot = false;
  #available = true;

  constructor(
    world: World,
    readonly name: string,
    id = world.nextId(),
  ) {
    this.#world = world;
    this.id = id;
    this.everyone = new Role(id, '@everyone', { position: 0, permissions: EVERYONE });
    this.roles.set(id, this.everyone);
    this.botRole = this.addRole(world.bot.username, { position: 50, permissions: BOT, managed: true });
    this.bot = this.#join(world.bot, [this.botRole]);
    this.#owner = this.addMember('owner');
    this.general = this.addChannel('general');
    world.guilds.set(id, this);
  }

  get owner(): Member {
    return this.#owner;
  }

  get hasBot(): boolean {
    return this.#hasBot;
  }

  get available(): boolean {
    return this.#available;
  }

  /** What the bot's own role grants, on top of @everyone. */
  get botPermissions(): bigint {
    return this.botRole.permissions;
  }

  set botPermissions(permissions: bigint) {
    this.updateRole(this.botRole, { permissions });
  }

  addRole(name: string, options: RoleOptions = {}): Role {
    const role = new Role(this.#world.nextId(), name, options);
    this.roles.set(role.id, role);
    this.emit('GUILD_ROLE_CREATE', { role: role.payload() });
    return role;
  }

  updateRole(role: Role, changes: RoleOptions & { name?: string }): void {
    role.apply(changes);
    this.emit('GUILD_ROLE_UPDATE', { role: role.payload() });
  }

  /** No member update is sent, and the id lingers on those who held the role. */
  deleteRole(role: Role): void {
    this.roles.delete(role.id);
    this.emit('GUILD_ROLE_DELETE', { role_id: role.id });
  }

  addChannel(name: string, options: ChannelOptions = {}): Channel {
    const channel = new Channel(this.#world, this, name, options);
    this.channels.set(channel.id, channel);
    this.emit('CHANNEL_CREATE', channel.payload());
    return channel;
  }

  deleteChannel(channel: Channel): void {
    this.channels.delete(channel.id);
    this.#world.channels.delete(channel.id);
    this.emit('CHANNEL_DELETE', channel.payload());
  }

  addMember(username: string, options: MemberOptions = {}): Member {
    const id = options.user?.id ?? options.id ?? this.#world.nextId();
    if (this.bans.has(id)) throw new Error(`${username} is banned from ${this.name}`);
    if (this.members.has(id)) throw new Error(`${username} is already in ${this.name}`);
    const user = this.#world.users.get(id) ?? new User(this.#world, username, { ...options, id });
    user.dmsClosed = options.dmsClosed ?? user.dmsClosed;
    const member = this.#join(user, options.roles ?? []);
    this.emit('GUILD_MEMBER_ADD', member.payload());
    return member;
  }

  /** Sends no events, as if they had joined while the bot was off. */
  addMembers(count: number, { roles = [] }: { roles?: Role[] } = {}): Member[] {
    return Array.from({ length: count }, () =>
      this.#join(new User(this.#world, `member${this.members.size}`), roles),
    );
  }

  ban(target: User | Member, reason: string | null = null): void {
    if (this.bans.has(target.id)) return;
    this.bans.set(target.id, { reason });
    this.emit('GUILD_BAN_ADD', { user: this.#world.users.get(target.id)?.payload() });
    this.members.get(target.id)?.leave();
  }

  unban(target: User | Member): void {
    if (!this.bans.delete(target.id)) return;
    this.emit('GUILD_BAN_REMOVE', { user: this.#world.users.get(target.id)?.payload() });
  }

  transferTo(member: Member): void {
    this.#owner = member;
    this.emit('GUILD_UPDATE', guildPayload(this));
  }

  /** Until `restore()`, the guild's events are lost and its REST routes answer 503. */
  outage(): void {
    this.emit('GUILD_DELETE', { id: this.id, unavailable: true });
    this.#available = false;
  }

  restore(): void {
    this.#available = true;
    this.emit('GUILD_CREATE', guildCreatePayload(this));
  }

  removeBot(): void {
    this.emit('GUILD_DELETE', { id: this.id });
    this.#hasBot = false;
  }

  addBot(): void {
    this.#hasBot = true;
    this.emit('GUILD_CREATE', guildCreatePayload(this));
  }

  requireTwoFactor(): void {
    if (this.requiresTwoFactor) throw new Refusal(403, 60003, 'Two factor is required for this operation');
  }

  requireAvailable(): void {
    if (!this.#available) throw new Refusal(503, 0, 'Service Unavailable');
  }

  /** Sends a gateway event of this guild, if the bot is there to get it. */
  emit(event: string, data: object): void {
    if (this.#hasBot && this.#available)
      this.#world.gateway.dispatch(event, { guild_id: this.id, ...data }, this.id);
  }

  #join(user: User, roles: Role[]): Member {
    const member = new Member(this.#world, this, user, roles);
    this.members.set(user.id, member);
    return member;
  }
}
