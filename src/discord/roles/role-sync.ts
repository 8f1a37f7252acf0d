import { GatewayDispatchEvents as Event, type GatewayDispatchPayload } from 'discord.js';
import { Departures } from '../departures.ts';
import { GuildRoles, type RoleSyncParts } from './guild-roles.ts';

/**
 * Follows roles and departures in every guild. It takes the gateway's raw events, as the client's own member events are
 * dropped for uncached members and during a resume.
 */
export class RoleSync {
  readonly #parts: RoleSyncParts;
  readonly #guilds = new Map<string, GuildRoles>();
  readonly #departures = new Map<string, Departures>();
  readonly #stopListening: () => void;

  constructor(parts: RoleSyncParts) {
    this.#parts = parts;
    this.#stopListening = parts.app.signals.on('roles', ({ orgId }) => {
      const all = [...this.#guilds.values()];
      const own = all.filter((guild) => guild.orgId === orgId);
      // An org that was deleted and made again has an id that no guild here knows yet.
      for (const guild of own.length > 0 ? own : all) guild.reconcile();
    });
  }

  handle(event: GatewayDispatchPayload): void {
    const changedId = this.#parts.guilds.apply(event);
    if (changedId) {
      const guild = this.#guilds.get(changedId);
      if (guild) guild.reconcile();
      else this.#guilds.set(changedId, new GuildRoles(this.#parts, changedId));
      const departures = this.#departures.get(changedId);
      if (departures) departures.check();
      else this.#departures.set(changedId, new Departures(this.#parts, changedId));
    }
    if (event.t === Event.GuildMemberAdd || event.t === Event.GuildMemberUpdate) {
      const { guild_id: guildId, user, roles } = event.d;
      this.#guilds.get(guildId)?.memberChanged(user.id, { user, roles });
    } else if (event.t === Event.GuildMemberRemove) {
      this.#guilds.get(event.d.guild_id)?.memberChanged(event.d.user.id, undefined);
      this.#departures.get(event.d.guild_id)?.memberLeft(event.d.user.id);
    }
  }

  async stop(): Promise<void> {
    this.#stopListening();
    await Promise.all([...this.#guilds.values(), ...this.#departures.values()].map((each) => each.stop()));
  }
}
