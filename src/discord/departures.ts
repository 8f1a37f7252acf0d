import type { REST } from '@discordjs/rest';
import { RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import type { App } from '../db/app.ts';
import { recordDeparture, whoMustStay } from '../orgs/departures.ts';
import { HOUR, MINUTE } from '../platform/clock.ts';
import { type Loop, startLoop } from '../platform/loop.ts';
import { hasCode } from './errors.ts';
import type { Guilds } from './guilds.ts';

const RETRY_MS = MINUTE;

interface Parts {
  app: App;
  rest: REST;
  guilds: Guilds;
}

/** Notices when someone with power leaves one guild: by its event, or by asking Discord in case that was missed. */
export class Departures {
  readonly #parts: Parts;
  readonly #guildId: string;
  readonly #loops: Record<'events' | 'rollCall', Loop>;
  readonly #left = new Set<string>();
  readonly #stopping = new AbortController();

  constructor(parts: Parts, guildId: string) {
    this.#parts = parts;
    this.#guildId = guildId;
    this.#loops = {
      events: startLoop(parts.app, 'Recording departures', () => this.#record()),
      rollCall: startLoop(parts.app, 'Checking that staff are in the guild', () => this.#rollCall()),
    };
  }

  memberLeft(userId: string): void {
    this.#left.add(userId);
    this.#loops.events.wake();
  }

  /** Call when events may have been missed. */
  check(): void {
    this.#loops.rollCall.wake();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(Object.values(this.#loops).map((loop) => loop.stop()));
  }

  /** Undefined while the guild is unavailable. Asking for the org also brings its guild owner up to date. */
  async #orgId(): Promise<string | undefined> {
    const { guilds } = this.#parts;
    return guilds.roleIds(this.#guildId) && (await guilds.orgOf(this.#guildId)).id;
  }

  async #record(): Promise<number> {
    const { app } = this.#parts;
    const left = [...this.#left];
    if (left.length === 0) return HOUR;
    const orgId = await this.#orgId();
    if (!orgId) return RETRY_MS;
    const named = await whoMustStay(app, orgId);
    for (const id of left) {
      if (named.includes(id)) await recordDeparture(app, orgId, id);
      this.#left.delete(id);
    }
    return 0;
  }

  /** Only Discord's own "Unknown Member" counts as having left, so an outage takes nothing from anyone. */
  async #rollCall(): Promise<number> {
    const { app, rest } = this.#parts;
    const { signal } = this.#stopping;
    const orgId = await this.#orgId();
    for (const id of orgId ? await whoMustStay(app, orgId) : []) {
      if (signal.aborted) break;
      try {
        await rest.get(Routes.guildMember(this.#guildId, id));
      } catch (error) {
        if (!hasCode(error, Code.UnknownMember) && !hasCode(error, Code.UnknownUser)) return RETRY_MS;
        this.memberLeft(id);
      }
    }
    return HOUR;
  }
}
