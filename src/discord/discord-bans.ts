import type { REST } from '@discordjs/rest';
import { type APIBan, RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import { recordDiscordBan } from '../bans/discord/banned.ts';
import { compareWithSeen, type DiscordBan, isOurs, noteOldBans, userHash } from '../bans/discord/seen.ts';
import { recordDiscordUnban } from '../bans/discord/unbanned.ts';
import { reportUnreadableBans } from '../bans/discord/unreadable.ts';
import type { App } from '../db/app.ts';
import type { Org } from '../db/tables.ts';
import { backoffMs, HOUR, MINUTE } from '../platform/clock.ts';
import { type Loop, startLoop } from '../platform/loop.ts';
import { adviceFor, hasCode, isRefusal, retryAfterMs } from './errors.ts';
import type { Guilds } from './guilds.ts';
import { highestId } from './roles/list-members.ts';

const RETRY_CAP_MS = 5 * MINUTE;

interface Parts {
  app: App;
  rest: REST;
  guilds: Guilds;
}

/** A request to Discord failed, where the database did not. */
class NoAnswer extends Error {}

/** Follows the bans that are made and lifted in one guild's own UI: by their events, and from a listing for missed ones. */
export class DiscordBans {
  readonly #parts: Parts;
  readonly #guildId: string;
  readonly #loop: Loop;
  readonly #stopping = new AbortController();
  /** Oldest first. One loop takes these and the listings, so that they never overlap. */
  readonly #events: { userId: string; banned: boolean }[] = [];
  #listAt = 0;
  #failures = 0;
  #listingRefused = false;

  constructor(parts: Parts, guildId: string) {
    this.#parts = parts;
    this.#guildId = guildId;
    this.#loop = startLoop(parts.app, "Following Discord's bans", () => this.#step());
  }

  changed(userId: string, banned: boolean): void {
    this.#events.push({ userId, banned });
    this.#loop.wake();
  }

  /** Call when events may have been missed. */
  check(): void {
    this.#listAt = 0;
    this.#loop.wake();
  }

  /** Call when the org's settings or the bot's permissions may have changed. */
  retryIfRefused(): void {
    if (this.#listingRefused) this.check();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#loop.stop();
  }

  async #step(): Promise<number> {
    const { app, guilds } = this.#parts;
    const now = app.clock.now().getTime();
    const [event] = this.#events;
    if (!guilds.roleIds(this.#guildId)) return HOUR;
    if (!event && now < this.#listAt) return this.#listAt - now;
    const org = await guilds.orgOf(this.#guildId);
    try {
      if (event) {
        if (event.banned) await this.#banned(org, event.userId);
        else await recordDiscordUnban(app, org.id, userHash(org.id, event.userId));
        this.#events.shift();
      } else {
        this.#listAt = now + HOUR;
        await this.#catchUp(org);
      }
      this.#failures = 0;
      return 0;
    } catch (error) {
      if (!event) this.#listAt = 0;
      if (!(error instanceof NoAnswer)) throw error;
      this.#failures += 1;
      return Math.max(retryAfterMs(error.cause), backoffMs(this.#failures, RETRY_CAP_MS));
    }
  }

  /** The event gives no reason, and only the reason tells our own bans from others. */
  async #banned(org: Org, userId: string): Promise<void> {
    let reason: string | null = null;
    try {
      ({ reason } = (await this.#parts.rest.get(Routes.guildBan(this.#guildId, userId))) as APIBan);
    } catch (cause) {
      if (hasCode(cause, Code.UnknownBan)) return;
      // A bot that may not read bans may not make them either, so after a refusal the ban is somebody else's.
      if (!isRefusal(cause)) throw new NoAnswer('The ban could not be read', { cause });
    }
    if (!isOurs({ reason })) await recordDiscordBan(this.#parts.app, org.id, { userId, reason });
  }

  async #catchUp(org: Org): Promise<void> {
    const { app } = this.#parts;
    const listed = await this.#list(org);
    if (!listed) return;
    const { added, goneHashes } = await compareWithSeen(app.db, org.id, [...listed.keys()]);
    // An event that came during the listing is newer than it.
    const newer = new Set(this.#events.map(({ userId }) => userId));
    const missed = added.filter((id) => !newer.has(id));
    if (!org.discordBansListed) return noteOldBans(app.db, org, missed);
    for (const hash of goneHashes) await recordDiscordUnban(app, org.id, hash);
    for (const ban of missed.flatMap((id) => listed.get(id) ?? [])) {
      if (this.#stopping.signal.aborted) return;
      await recordDiscordBan(app, org.id, ban);
    }
  }

  /** Every ban that is not ours, by user. Undefined unless the listing is complete. */
  async #list(org: Org): Promise<Map<string, DiscordBan> | undefined> {
    const bans = new Map<string, DiscordBan>();
    this.#listingRefused = false;
    for (let after = 0n; !this.#stopping.signal.aborted; ) {
      const query = new URLSearchParams({ limit: '1000', after: String(after) });
      let page: APIBan[];
      try {
        page = (await this.#parts.rest.get(Routes.guildBans(this.#guildId), { query })) as APIBan[];
      } catch (cause) {
        if (!isRefusal(cause)) throw new NoAnswer('The bans could not be listed', { cause });
        this.#listingRefused = true;
        if (org.discordBans === 'mirror')
          await reportUnreadableBans(this.#parts.app, org.id, adviceFor('listBans', cause));
        return undefined;
      }
      const last = highestId(page, after);
      if (last === after) return bans;
      for (const { user, reason } of page)
        if (!isOurs({ reason })) bans.set(user.id, { userId: user.id, reason });
      after = last;
    }
    return undefined;
  }
}
