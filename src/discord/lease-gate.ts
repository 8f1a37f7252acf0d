import type { Leases } from '../db/database.ts';
import { SECOND, within } from '../platform/clock.ts';

export const GATEWAY_LEASE = 'discord';
/** Leaves time to acknowledge a command within Discord's 3 s. */
const ASK_WITHIN_MS = SECOND;

export interface GateExits<Event> {
  /** With `mayBeStale`, the event was held back, and another process may have dealt with it. */
  pass(event: Event, mayBeStale: boolean): void;
  /** Another process has the lease, and the events are its to deal with. */
  lost(): void;
}

/**
 * Holds events back until it is known that this process still has the gateway's lease.
 * A process that was frozen or cut off finds its
 * socket full of commands that its standby has carried out, and that staff may since have undone.
 */
export class LeaseGate<Event> {
  readonly #leases: Leases;
  readonly #exits: GateExits<Event>;
  #waiting: Event[] = [];
  #asking: Promise<boolean | undefined> | undefined;

  constructor(leases: Leases, exits: GateExits<Event>) {
    this.#leases = leases;
    this.#exits = exits;
  }

  admit(event: Event): void {
    if (this.#waiting.length === 0 && (this.#leases.holds?.(GATEWAY_LEASE) ?? true))
      this.#exits.pass(event, false);
    else if (this.#waiting.push(event) === 1) void this.#decide();
  }

  async #decide(): Promise<void> {
    this.#asking ??= this.#leases
      .acquire(GATEWAY_LEASE)
      .catch(() => undefined)
      .finally(() => {
        this.#asking = undefined;
      });
    const ours = await within(ASK_WITHIN_MS, this.#asking);
    const events = this.#waiting;
    this.#waiting = [];
    // With no answer the database is down, and commands are let through to say so.
    if (ours === false) this.#exits.lost();
    else for (const event of events) this.#exits.pass(event, true);
  }
}
