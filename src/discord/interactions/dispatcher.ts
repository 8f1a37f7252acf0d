import {
  type APIApplicationCommandAutocompleteInteraction,
  type APIInteraction,
  InteractionType,
  PermissionFlagsBits,
} from 'discord.js';
import type { MemberActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { Metrics } from '../../http/metrics/metrics.ts';
import { within } from '../../platform/clock.ts';
import { forbidden, invalid, Refusal } from '../../platform/errors.ts';
import type { Channels } from '../channels.ts';
import { type Registry, runnable } from '../command.ts';
import type { Guilds } from '../guilds.ts';
import { suggestionsFor } from './autocomplete.ts';
import { Exchange, type Services } from './exchange.ts';
import { LiveReplies } from './live.ts';
import { Responder, type ResponseClients } from './responder.ts';

/** Autocomplete cannot be deferred, so a slow one gives up before Discord's 3 s. */
const SUGGEST_WITHIN_MS = 2_000;

export interface DispatcherParts {
  app: App;
  registry: Registry;
  responses: ResponseClients;
  channels: Channels;
  guilds: Guilds;
  metrics: Metrics;
  isInstanceAdmin(userId: string): boolean;
}

/** Takes interactions from the gateway, and works out who is asking. */
export class Dispatcher {
  readonly #parts: DispatcherParts;
  readonly #services: Services;
  readonly #running = new Set<Promise<void>>();

  constructor(parts: DispatcherParts) {
    this.#parts = parts;
    this.#services = {
      ...parts,
      commands: runnable(parts.registry),
      live: new LiveReplies(parts.app),
      actorOf: (interaction, orgId) => this.#actorOf(interaction, orgId),
    };
  }

  /** With `mayBeStale`, it runs only once Discord has taken its acknowledgement, which Discord refuses for an old one. */
  handle(interaction: APIInteraction, mayBeStale: boolean): void {
    const running = this.#answer(interaction, mayBeStale)
      .catch((err: unknown) => this.#parts.app.log.warn({ err }, 'An interaction could not be answered'))
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  /** Lets the commands that have begun finish. */
  async stop(): Promise<void> {
    await Promise.all(this.#running);
    await this.#services.live.stop();
  }

  async #answer(interaction: APIInteraction, mayBeStale: boolean): Promise<void> {
    if (interaction.type === InteractionType.Ping) return;
    const responder = new Responder(this.#parts.app, this.#parts.responses, interaction);
    const began = performance.now();
    let exchange: Exchange | undefined;
    try {
      if (interaction.type === InteractionType.ApplicationCommandAutocomplete) {
        await this.#suggest(interaction, responder);
      } else {
        if (mayBeStale) await responder.defer('new');
        exchange = new Exchange(this.#services, interaction, responder);
        await exchange.complete();
      }
    } finally {
      this.#parts.metrics.commandTook(
        exchange ? this.#known(exchange.name) : 'autocomplete',
        performance.now() - began,
      );
    }
  }

  /** A client can send any name, and each new one would be kept as a metric for good. */
  #known(name: string): string {
    const { commands, registry } = this.#services;
    return commands.has(name) || registry.actions.some(({ id }) => id === name) ? name : 'other';
  }

  async #suggest(
    interaction: APIApplicationCommandAutocompleteInteraction,
    responder: Responder,
  ): Promise<void> {
    const { app, commands } = this.#services;
    const found = this.#actorOf(interaction)
      .then((actor) => suggestionsFor(app, actor, commands, interaction))
      .catch((err: unknown) => {
        if (!(err instanceof Refusal)) app.log.warn({ err }, 'Autocomplete failed');
        return [];
      });
    await responder.suggest((await within(SUGGEST_WITHIN_MS, found)) ?? []);
  }

  async #actorOf(
    { guild_id: guildId, member, user }: APIInteraction,
    namedOrgId?: string,
  ): Promise<MemberActor> {
    const caller = member?.user ?? user;
    const orgId = guildId ? (await this.#parts.guilds.orgOf(guildId)).id : namedOrgId;
    if (!caller || !orgId || !isUuid(orgId))
      throw invalid('guild', "Run this in your community's Discord server.");
    if (namedOrgId && namedOrgId !== orgId) throw forbidden('That button belongs to another community.');
    return {
      source: 'discord',
      orgId,
      id: caller.id,
      username: caller.username,
      // The @everyone role has the guild's id, and Discord leaves it out.
      roleIds: guildId && member ? [guildId, ...member.roles] : [],
      administrator: (BigInt(member?.permissions ?? 0) & PermissionFlagsBits.Administrator) !== 0n,
      instanceAdmin: this.#parts.isInstanceAdmin(caller.id),
    };
  }
}
