import {
  type APIRole,
  GatewayDispatchEvents as Event,
  type GatewayDispatchPayload,
  PermissionFlagsBits,
} from 'discord.js';
import type { App } from '../db/app.ts';
import type { Org } from '../db/tables.ts';
import { ensureOrg, orgOfGuild } from '../orgs/guilds.ts';
import { forbidden, Refusal } from '../platform/errors.ts';

interface Guild {
  name: string;
  ownerId: string;
  /** Whether each role is an Administrator one. */
  roles: Map<string, boolean>;
}

const isAdministrator = (role: APIRole): boolean =>
  (BigInt(role.permissions ?? 0) & PermissionFlagsBits.Administrator) !== 0n;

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
          roles: new Map(roles.map((role) => [role.id, isAdministrator(role)])),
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
        const was = roles?.get(role.id) ?? false;
        roles?.set(role.id, isAdministrator(role));
        return roles && was !== isAdministrator(role) ? id : undefined;
      }
      case Event.GuildRoleDelete:
        return this.#guilds.get(event.d.guild_id)?.roles.delete(event.d.role_id)
          ? event.d.guild_id
          : undefined;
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
      const adminRoleIds = [...guild.roles].flatMap(([id, administrator]) => (administrator ? [id] : []));
      return ensureOrg(this.#app, { id: guildId, name: guild.name, ownerId: guild.ownerId, adminRoleIds });
    }
    const org = await orgOfGuild(this.#app.db, guildId);
    if (org) return org;
    throw new Refusal(
      'unavailable',
      'The bot is not a member of this Discord server yet. Invite it, then try again.',
    );
  }

  #allows(guildId: string): boolean {
    const allowed = this.#app.settings.allowedGuildIds;
    return allowed.length === 0 || allowed.includes(guildId);
  }
}
