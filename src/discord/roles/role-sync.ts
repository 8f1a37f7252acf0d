import { GatewayDispatchEvents as Event, type GatewayDispatchPayload } from 'discord.js';
import { Departures } from '../departures.ts';
import { DiscordBans } from '../discord-bans.ts';
import { AutoRoles } from './auto-roles.ts';
import { GuildRoles, type RoleSyncParts } from './guild-roles.ts';

/** All that follows one guild. */
interface Followers {
  roles: GuildRoles;
  autoRoles: AutoRoles;
  departures: Departures;
  bans: DiscordBans;
}

/**
 * Follows roles, departures and bans in every guild. It takes the gateway's raw events, as the client's own member
 * events are dropped for uncached members and during a resume.
 */
export class RoleSync {
  readonly #parts: RoleSyncParts;
  readonly #guilds = new Map<string, Followers>();
  readonly #stopListening: () => void;
  #botId: string | undefined;

  constructor(parts: RoleSyncParts) {
    this.#parts = parts;
    this.#stopListening = parts.app.signals.on('roles', ({ orgId }) => {
      const all = [...this.#guilds.values()];
      const own = all.filter(({ roles }) => roles.orgId === orgId);
      // An org that was deleted and made again has an id that no guild here knows yet.
      for (const { roles, autoRoles, bans } of own.length > 0 ? own : all) {
        roles.reconcile();
        autoRoles.checkEveryone();
        bans.retryIfRefused();
      }
    });
  }

  handle(event: GatewayDispatchPayload): void {
    const changedId = this.#parts.guilds.apply(event);
    if (changedId) this.#catchUp(changedId);
    switch (event.t) {
      case Event.Ready:
        this.#botId = event.d.user.id;
        break;
      case Event.GuildMemberAdd:
      case Event.GuildMemberUpdate: {
        const { guild_id: guildId, user, roles } = event.d;
        this.#guilds.get(guildId)?.roles.memberChanged(user.id, { user, roles });
        this.#guilds.get(guildId)?.autoRoles.memberChanged(user.id, roles);
        if (user.id === this.#botId) this.#permissionsChanged(guildId);
        break;
      }
      case Event.GuildMemberRemove: {
        const guild = this.#guilds.get(event.d.guild_id);
        guild?.roles.memberChanged(event.d.user.id, undefined);
        guild?.autoRoles.memberChanged(event.d.user.id, undefined);
        guild?.departures.memberLeft(event.d.user.id);
        break;
      }
      case Event.InteractionCreate: {
        // Without member events, a command is the only news of someone who has rejoined or lost a role.
        const { guild_id: guildId = '', member } = event.d;
        if (member && !this.#parts.followsMembers)
          this.#guilds.get(guildId)?.autoRoles.memberChanged(member.user.id, member.roles);
        break;
      }
      case Event.GuildBanAdd:
      case Event.GuildBanRemove:
        this.#guilds.get(event.d.guild_id)?.bans.changed(event.d.user.id, event.t === Event.GuildBanAdd);
        break;
      case Event.GuildRoleUpdate:
        this.#permissionsChanged(event.d.guild_id);
        break;
      case Event.GuildRoleCreate:
      case Event.ChannelCreate:
      case Event.ChannelUpdate:
      case Event.ChannelDelete:
        this.#guilds.get(event.d.guild_id)?.autoRoles.layoutChanged();
        break;
    }
  }

  async stop(): Promise<void> {
    this.#stopListening();
    const all = [...this.#guilds.values()].flatMap(({ roles, autoRoles, departures, bans }) => [
      roles,
      autoRoles,
      departures,
      bans,
    ]);
    await Promise.all(all.map((follower) => follower.stop()));
  }

  #permissionsChanged(guildId: string): void {
    this.#guilds.get(guildId)?.autoRoles.permissionsChanged();
    this.#guilds.get(guildId)?.bans.retryIfRefused();
  }

  /** New followers begin by catching up. */
  #catchUp(guildId: string): void {
    const guild = this.#guilds.get(guildId);
    if (guild) {
      guild.roles.reconcile();
      guild.autoRoles.checkEveryone();
      guild.departures.check();
      guild.bans.check();
      return;
    }
    const parts = this.#parts;
    const requestListing = parts.followsMembers ? (): void => roles.reconcile() : undefined;
    const autoRoles = new AutoRoles({ ...parts, requestListing }, guildId);
    const roles = new GuildRoles(parts, guildId, autoRoles);
    const departures = new Departures(parts, guildId);
    this.#guilds.set(guildId, { roles, autoRoles, departures, bans: new DiscordBans(parts, guildId) });
  }
}
