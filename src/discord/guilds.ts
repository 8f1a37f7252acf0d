import { GatewayDispatchEvents as Event, type GatewayDispatchPayload } from 'discord.js';
import type { App } from '../db/app.ts';
import type { Org } from '../db/tables.ts';
import { storeGuildNames } from '../orgs/guild-names.ts';
import { ensureOrg, orgOfGuild } from '../orgs/guilds.ts';
import { forbidden, Refusal } from '../platform/errors.ts';
import { Turns } from '../platform/turns.ts';
import { describeLayout, type GuildLayout, isAdministrator, namesIn, slimChannel } from './guild-layout.ts';

interface Guild extends GuildLayout {
  name: string;
  ownerId: string;
  /** The org and the names that were last stored, so that they are written only when they change. */
  storedNames?: string;
  /** All that follows a guild asks for its org at the same moment, and only the first need write. */
  storing: Turns;
}

/**
 * The guilds that are available now, from the gateway's raw events. The client's own cache cannot serve:
 * it misses what is replayed during a resume.
 */
export class Guilds {
  readonly #app: App;
  readonly #guilds = new Map<string, Guild>();

  constructor(app: App) {
    this.#app = app;
  }

  /** Gives the guild's id if the event means that its members must be listed again. */
  apply(event: GatewayDispatchPayload): string | undefined {
    switch (event.t) {
      case Event.GuildCreate:
      case Event.GuildUpdate: {
        const { id, name, owner_id: ownerId, roles } = event.d;
        if (('unavailable' in event.d && event.d.unavailable) || !this.#allows(id)) return undefined;
        const before = this.#guilds.get(id);
        this.#guilds.set(id, {
          name,
          ownerId,
          storing: before?.storing ?? new Turns(),
          roles: new Map(roles.map((role) => [role.id, role])),
          channels:
            event.t === Event.GuildCreate
              ? new Map(event.d.channels.map((channel) => [channel.id, slimChannel(channel)]))
              : (before?.channels ?? new Map()),
        });
        return event.t === Event.GuildCreate || before?.ownerId !== ownerId ? id : undefined;
      }
      case Event.GuildDelete:
        // An outage or a removal. Neither changes anything that we store.
        this.#guilds.delete(event.d.id);
        return undefined;
      case Event.GuildRoleCreate:
      case Event.GuildRoleUpdate: {
        const { guild_id: id, role } = event.d;
        const roles = this.#guilds.get(id)?.roles;
        const was = isAdministrator(roles?.get(role.id));
        roles?.set(role.id, role);
        return roles && was !== isAdministrator(role) ? id : undefined;
      }
      case Event.GuildRoleDelete:
        return this.#guilds.get(event.d.guild_id)?.roles.delete(event.d.role_id)
          ? event.d.guild_id
          : undefined;
      case Event.ChannelCreate:
      case Event.ChannelUpdate:
        this.#guilds.get(event.d.guild_id)?.channels.set(event.d.id, slimChannel(event.d));
        return undefined;
      case Event.ChannelDelete:
        this.#guilds.get(event.d.guild_id)?.channels.delete(event.d.id);
        return undefined;
      default:
        return undefined;
    }
  }

  ids(): string[] {
    return [...this.#guilds.keys()];
  }

  /** The roles that exist, or undefined while the guild is unavailable. A deleted role's id can linger on members. */
  roleIds(guildId: string): Set<string> | undefined {
    const guild = this.#guilds.get(guildId);
    return guild && new Set([guildId, ...guild.roles.keys()]);
  }

  async orgOf(guildId: string): Promise<Org> {
    if (!this.#allows(guildId)) {
      throw forbidden(
        'This bot does not serve this Discord server. Whoever runs it can add it to ALLOWED_GUILD_IDS.',
      );
    }
    const guild = this.#guilds.get(guildId);
    if (guild) {
      return guild.storing.run(async () => {
        const { name, ownerId } = guild;
        const org = await ensureOrg(this.#app, { id: guildId, name, ownerId, ...describeLayout(guild) });
        await this.#storeNames(org, guild);
        return org;
      });
    }
    const org = await orgOfGuild(this.#app.db, guildId);
    if (org) return org;
    throw new Refusal(
      'unavailable',
      'The bot is not a member of this Discord server yet. Invite it, then try again.',
    );
  }

  async #storeNames(org: Org, guild: Guild): Promise<void> {
    const names = namesIn(guild);
    const stored = JSON.stringify([org.id, names]);
    if (stored === guild.storedNames) return;
    await storeGuildNames(this.#app.db, org.id, names);
    guild.storedNames = stored;
  }

  #allows(guildId: string): boolean {
    const allowed = this.#app.settings.allowedGuildIds;
    return allowed.length === 0 || allowed.includes(guildId);
  }
}
