import type { REST } from '@discordjs/rest';
import type { App } from '../../db/app.ts';
import { SLICE, slices } from '../../db/sql.ts';
import type { Org } from '../../db/tables.ts';
import { remindUnlinked } from '../../linking/reminders.ts';
import { backoffMs, HOUR, MINUTE, SECOND } from '../../platform/clock.ts';
import { type Loop, startLoop } from '../../platform/loop.ts';
import { Turns } from '../../platform/turns.ts';
import { applyRoles, type MemberRoles } from '../../whitelist/groups/role-members.ts';
import { forgetRoles, knownMembers, trackedRoles } from '../../whitelist/groups/tracked-roles.ts';
import { isRefusal, retryAfterMs } from '../errors.ts';
import type { Guilds } from '../guilds.ts';
import type { AutoRoles } from './auto-roles.ts';
import { listMembers, type RawMember, rolesOf } from './list-members.ts';

const RECONCILE_EVERY_MS = HOUR;
const RETRY_CAP_MS = 5 * MINUTE;
const REMINDERS_A_MINUTE = 5;
/** A reminder to link waits this long, so that members who get a role one after another share one message. */
const GATHER_MS = SECOND / 2;

export interface RoleSyncParts {
  app: App;
  rest: REST;
  guilds: Guilds;
  /** False without the Server Members intent: no member events come, and members cannot be listed. */
  followsMembers: boolean;
}

/** Keeps one guild's memberships in step with its roles: from events as they come, and from a whole listing. */
export class GuildRoles {
  readonly #parts: RoleSyncParts;
  readonly #guildId: string;
  readonly #autoRoles: AutoRoles;
  readonly #loops: Record<'events' | 'listing' | 'reminders', Loop>;
  readonly #stopping = new AbortController();
  /** Events and pages of a listing take turns, so that an older page cannot overwrite a newer event. */
  readonly #turns = new Turns();
  /** Each member's latest event that is not yet stored. Undefined means that they left. */
  readonly #events = new Map<string, RawMember | undefined>();
  /** Members who have had an event since the present listing began. The listing is out of date for them. */
  #newer: Set<string> | undefined;
  #failures = 0;
  #remindedAt: number[] = [];
  #remindAt: number | undefined;
  orgId: string | undefined;

  constructor(parts: RoleSyncParts, guildId: string, autoRoles: AutoRoles) {
    this.#parts = parts;
    this.#autoRoles = autoRoles;
    this.#guildId = guildId;
    this.#loops = {
      events: startLoop(parts.app, 'Applying role changes', () => this.#applyEvents()),
      listing: startLoop(parts.app, 'Reconciling roles', () => this.#reconcile()),
      reminders: startLoop(parts.app, 'Reminding members to link', () => this.#remind()),
    };
  }

  memberChanged(userId: string, member: RawMember | undefined): void {
    this.#events.set(userId, member);
    this.#newer?.add(userId);
    this.#loops.events.wake();
  }

  reconcile(): void {
    this.#loops.listing.wake();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(Object.values(this.#loops).map((loop) => loop.stop()));
  }

  /** The org, and the roles that matter and exist. Undefined while the guild is unavailable. */
  async #context(): Promise<{ org: Org; tracked: Set<string>; deleted: string[] } | undefined> {
    const { app, guilds } = this.#parts;
    if (!guilds.roleIds(this.#guildId)) return undefined;
    const org = await guilds.orgOf(this.#guildId);
    this.orgId = org.id;
    const named = [...(await trackedRoles(app.db, org))];
    const existing = guilds.roleIds(this.#guildId);
    return (
      existing && {
        org,
        tracked: new Set(named.filter((id) => existing.has(id))),
        deleted: named.filter((id) => !existing.has(id)),
      }
    );
  }

  async #applyEvents(): Promise<number> {
    if (this.#events.size === 0) return HOUR;
    await this.#turns.run(async () => {
      const batch = [...this.#events].slice(0, SLICE);
      const context = await this.#context();
      if (context) {
        const members = batch.map(([id, raw]) =>
          raw ? rolesOf(this.#guildId, raw, context.tracked) : { id, roleIds: [] },
        );
        if (await applyRoles(this.#parts.app, context.org.id, members)) this.#remindSoon();
      }
      // An unavailable guild is listed whole when it comes back.
      for (const [id, raw] of batch) if (this.#events.get(id) === raw) this.#events.delete(id);
    });
    return 0;
  }

  async #reconcile(): Promise<number> {
    const { app, rest, guilds } = this.#parts;
    // An event from before the listing must not be stored after it.
    while (this.#events.size > 0) await this.#applyEvents();
    const newer = new Set<string>();
    this.#newer = newer;
    try {
      const context = await this.#context();
      if (!context || !this.#parts.followsMembers) return RECONCILE_EVERY_MS;
      const { org, tracked, deleted } = context;
      const census = await this.#autoRoles.beginListing(org);
      const { members, error } =
        tracked.size > 0 || census
          ? await listMembers(rest, this.#guildId, tracked, this.#stopping.signal, (raw) => census?.add(raw))
          : { members: new Map<string, MemberRoles>() };
      if (this.#stopping.signal.aborted) return 0;
      const complete = error === undefined && guilds.roleIds(this.#guildId) !== undefined;
      if (census) this.#autoRoles.endListing(census, complete);
      const apply = (slice: MemberRoles[]): Promise<number> =>
        this.#turns.run(() =>
          applyRoles(
            app,
            org.id,
            slice.filter(({ id }) => !newer.has(id)),
            { grantOnly: !complete },
          ),
        );

      if (complete) {
        if (deleted.length > 0) await forgetRoles(app, org.id, deleted);
        for await (const ids of knownMembers(app.db, org.id)) {
          const absent = ids.filter((id) => !members.has(id));
          if (absent.length > 0) await apply(absent.map((id) => ({ id, roleIds: [] })));
        }
      }
      for (const slice of slices([...members.values()])) await apply(slice);
      this.#remindSoon();

      this.#failures = complete ? 0 : this.#failures + 1;
      if (this.#failures === 1)
        app.log.warn({ err: error, org: org.name }, 'The member list is incomplete, so nothing was revoked');
      if (complete) return RECONCILE_EVERY_MS;
      if (isRefusal(error)) return RETRY_CAP_MS;
      return Math.max(retryAfterMs(error), backoffMs(this.#failures, RETRY_CAP_MS));
    } finally {
      this.#newer = undefined;
    }
  }

  #remindSoon(): void {
    this.#remindAt ??= this.#parts.app.clock.now().getTime() + GATHER_MS;
    this.#loops.reminders.wake();
  }

  async #remind(): Promise<number> {
    const { app } = this.#parts;
    const now = app.clock.now().getTime();
    if (this.#remindAt === undefined || !this.orgId) return HOUR;
    this.#remindedAt = this.#remindedAt.filter((at) => at > now - MINUTE);
    const allowedAt = this.#remindedAt.length < REMINDERS_A_MINUTE ? 0 : (this.#remindedAt[0] ?? 0) + MINUTE;
    const waitMs = Math.max(this.#remindAt, allowedAt) - now;
    if (waitMs > 0) return waitMs;
    this.#remindAt = undefined;
    if (await remindUnlinked(app, this.orgId)) {
      this.#remindedAt.push(now);
      this.#remindAt = now;
    }
    return 0;
  }
}
