import type { App } from '../../db/app.ts';
import { concerns, type Signal } from '../../db/signals.ts';
import { slices } from '../../db/sql.ts';
import type { Org } from '../../db/tables.ts';
import { autoRolesOf, rolesInUse } from '../../orgs/auto-roles/guards.ts';
import { recordHolders, type SeenRoles } from '../../orgs/auto-roles/holders.ts';
import { membersInOutbox, membersOutOfStep, queueRoleChanges } from '../../orgs/auto-roles/plan.ts';
import { dropProblemsExcept, retryRefusedRoles } from '../../orgs/auto-roles/results.ts';
import { allCandidates, candidatesSince } from '../../orgs/auto-roles/wanted.ts';
import { HOUR, SECOND } from '../../platform/clock.ts';
import { type Loop, startLoop } from '../../platform/loop.ts';
import type { Guilds } from '../guilds.ts';
import { Census } from './census.ts';

/** Reading the outbox sorts every row, so more changes than this are fed to it this many at a time. */
const BATCH = 50;
const FEED_EVERY_MS = 2 * SECOND;

interface Parts {
  app: App;
  guilds: Guilds;
  /** Has the guild's members listed soon. Undefined without the Server Members intent. */
  requestListing: (() => void) | undefined;
}

/** What has happened since the last step. */
interface News {
  /** Each member's latest event. */
  members: Map<string, SeenRoles>;
  census?: Census;
  /** Anyone's roles may be due to change. */
  everyone?: boolean;
  /** The bot may have been given what it lacked. */
  permissions?: boolean;
}

/** Keeps one guild's linked and banned roles on exactly the members who should hold them. */
export class AutoRoles {
  readonly #parts: Parts;
  readonly #guildId: string;
  readonly #loop: Loop;
  readonly #stopListening: (() => void)[];
  /** Members whose changes wait for room in the outbox. */
  readonly #backlog = new Set<string>();
  #news: News = { members: new Map() };
  #listing: Census | undefined;
  #org: Org | undefined;
  /** The org uses no such role, so links, bans and members' events are of no interest. */
  #idle = false;
  #checkedAllAt = 0;

  constructor(parts: Parts, guildId: string) {
    this.#parts = parts;
    this.#guildId = guildId;
    this.#loop = startLoop(parts.app, 'Giving the linked and banned roles', () => this.#step());
    const listen = (topic: Signal['topic'], everyone: (signal: Signal) => boolean) =>
      parts.app.signals.on(topic, (signal) => {
        if (this.#idle || !this.#org || signal.serverId || !concerns(signal, { orgId: this.#org.id })) return;
        this.#news.everyone ||= everyone(signal);
        this.#loop.wake();
      });
    this.#stopListening = [
      listen('bans', () => false),
      listen('whitelist', ({ playerIds }) => !playerIds),
      listen('erased', () => true),
    ];
  }

  memberChanged(userId: string, roles: SeenRoles): void {
    this.#listing?.newer.add(userId);
    if (this.#idle) return;
    this.#news.members.set(userId, roles);
    this.#loop.wake();
  }

  /** Call when the org's settings may have changed, or events may have been missed. */
  checkEveryone(): void {
    this.#idle = false;
    this.#news.everyone = true;
    this.#loop.wake();
  }

  /** Call when a role is made or a channel changes, which the org must store. */
  layoutChanged(): void {
    this.#loop.wake();
  }

  /** Call when a role or the bot's own member has changed. */
  permissionsChanged(): void {
    this.#news.permissions = true;
    this.#loop.wake();
  }

  /** Gives what a listing of the members should fill in and hand to `endListing`, if any role is in use. */
  async beginListing(org: Org): Promise<Census | undefined> {
    const { db } = this.#parts.app;
    const roleIds = await rolesInUse({ db, org });
    if (roleIds.length === 0) return undefined;
    const census = new Census(roleIds);
    this.#listing = census;
    for (const id of await membersInOutbox(db, org.id)) census.newer.add(id);
    return census;
  }

  endListing(census: Census, complete: boolean): void {
    census.complete = complete;
    this.#news.census = census;
    this.checkEveryone();
  }

  async stop(): Promise<void> {
    for (const stop of this.#stopListening) stop();
    await this.#loop.stop();
  }

  async #step(): Promise<number> {
    const { guilds } = this.#parts;
    if (!guilds.roleIds(this.#guildId)) return HOUR;
    const news = this.#news;
    this.#news = { members: new Map() };
    try {
      // Asking for the org also stores the guild's roles, and unsets an auto role that has gained power.
      const org = await guilds.orgOf(this.#guildId);
      const before = this.#org;
      this.#org = org;
      await this.#follow(org, news, before?.id === org.id ? before.revision : undefined);
      return this.#backlog.size > 0 ? await this.#feedBacklog(org) : HOUR;
    } catch (error) {
      const members = new Map([...news.members, ...this.#news.members]);
      this.#news = { ...news, ...this.#news, members, everyone: true };
      throw error;
    }
  }

  /** `since` is the org's revision at the step before. */
  async #follow(org: Org, news: News, since: number | undefined): Promise<void> {
    const { app, requestListing } = this.#parts;
    const now = app.clock.now().getTime();
    const retries = news.permissions && (await retryRefusedRoles(app, org.id));
    const everyone = news.everyone || retries || since === undefined || now - this.#checkedAllAt >= HOUR;
    if (everyone) {
      this.#checkedAllAt = now;
      const inUse = await this.#dropOldProblems(org);
      this.#idle = inUse.length === 0 && !this.#news.everyone;
      if (inUse.length === 0) return;
    } else if (this.#idle) return;

    const candidates = everyone
      ? await allCandidates(app.db, org)
      : await candidatesSince(app.db, org, since);
    const holders = news.census ? await this.#recordCensus(org, news.census, candidates) : [];
    for (const slice of slices([...news.members])) await recordHolders(app.db, org, slice);
    const asked = [...new Set([...candidates, ...holders, ...news.members.keys()])];
    const due = await membersOutOfStep(app, org, asked);
    const fresh = everyone ? due.filter((id) => !this.#backlog.has(id)) : due;
    if (fresh.length <= BATCH) await this.#queue(org, fresh, false);
    // Of the many in an imported ban list, few are members. One listing tells which, for far fewer requests.
    else if (requestListing && !news.census) requestListing();
    else for (const id of fresh) this.#backlog.add(id);
  }

  /** Drops the problems of roles that are no longer in use, and gives those that are. */
  async #dropOldProblems(org: Org): Promise<string[]> {
    const { db } = this.#parts.app;
    const inUse = await rolesInUse({ db, org });
    await dropProblemsExcept(db, org.id, inUse);
    return inUse;
  }

  /** Gives the members who hold one of the roles. */
  async #recordCensus(org: Org, census: Census, candidates: string[]): Promise<string[]> {
    const { members, newer, complete, roleIds } = census;
    if (this.#listing === census) this.#listing = undefined;
    // A role that was set during the listing is missing from it, and another listing follows.
    if (autoRolesOf(org).some(({ roleId }) => !roleIds.includes(roleId))) return [];
    const holders = [...members].flatMap(([id, held]) => (held.length > 0 ? [id] : []));
    const known = [...new Set([...candidates, ...holders])].filter(
      (id) => !newer.has(id) && (complete || members.has(id)),
    );
    for (const slice of slices(known))
      await recordHolders(
        this.#parts.app.db,
        org,
        slice.map((id) => [id, members.get(id)]),
      );
    return holders;
  }

  async #feedBacklog(org: Org): Promise<number> {
    const { app } = this.#parts;
    if ((await membersInOutbox(app.db, org.id)).length >= BATCH / 2) return FEED_EVERY_MS;
    const next = [...this.#backlog].slice(0, BATCH);
    const due = await membersOutOfStep(app, org, next);
    await this.#queue(org, due, true);
    for (const id of next) this.#backlog.delete(id);
    return 0;
  }

  async #queue(org: Org, discordIds: string[], bulk: boolean): Promise<void> {
    if (discordIds.length === 0) return;
    for (const id of discordIds) this.#listing?.newer.add(id);
    await queueRoleChanges(this.#parts.app, org.id, discordIds, { bulk });
  }
}
