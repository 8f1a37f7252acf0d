import { BARE_CLOSE_FRAME } from './rust-webrcon.ts';

export interface LoginOptions {
  /** From before the lock-out and the connection limits, when `&qute;` still meant a quote. */
  olderBuild?: boolean;
  /** The owner has made the lock-out permanent, so that it outlasts a restart too. */
  locksOutForGood?: boolean;
  /** It is not known whether a TCP reset frees a connection's place at once. Any other close does not. */
  resetFrees?: boolean;
  /** It is not known how a connection over the limits is refused. */
  limitsLookLike?: 'hang-up' | 'wrong password';
}

const LOCK_OUT = { failures: 5, ms: 300_000 };
const LIMITS = { cooldownMs: 1_000, connections: 4, closedCountsMs: 180_000 };

/** Whom Rust's WebRCON lets in. Every client is on loopback, so all share one address's limits. */
export class LoginGate {
  wrongPasswords = 0;
  /** Connections refused for coming too soon, or for being too many. */
  overLimits = 0;
  readonly #options: LoginOptions;
  readonly #now: () => number;
  #lockedUntil = 0;
  #lastLoginAt = Number.NEGATIVE_INFINITY;
  #open = 0;
  #closedAt: number[] = [];

  constructor(options: LoginOptions, now: () => number) {
    this.#options = options;
    this.#now = now;
  }

  get lockedOut() {
    return this.#now() < this.#lockedUntil;
  }

  /** The bytes to hang up with, or undefined to let the client in. */
  refusal(rightPassword: boolean) {
    const now = this.#now();
    const { olderBuild, locksOutForGood, limitsLookLike } = this.#options;
    if (this.lockedOut) return BARE_CLOSE_FRAME;
    if (!rightPassword) {
      if (++this.wrongPasswords >= LOCK_OUT.failures && !olderBuild)
        this.#lockedUntil = locksOutForGood ? Number.POSITIVE_INFINITY : now + LOCK_OUT.ms;
      return BARE_CLOSE_FRAME;
    }
    const counted = this.#open + this.#closedAt.filter((at) => now - at < LIMITS.closedCountsMs).length;
    if (!olderBuild && (now - this.#lastLoginAt < LIMITS.cooldownMs || counted >= LIMITS.connections)) {
      this.overLimits += 1;
      return limitsLookLike === 'wrong password' ? BARE_CLOSE_FRAME : Buffer.alloc(0);
    }
    this.#lastLoginAt = now;
    this.#open += 1;
    return undefined;
  }

  /** A connection that was let in has ended. */
  closed(wasReset: boolean) {
    this.#open -= 1;
    if (!wasReset || this.#options.resetFrees === false) this.#closedAt.push(this.#now());
  }

  forgetConnections() {
    this.#closedAt = [];
    this.#lastLoginAt = Number.NEGATIVE_INFINITY;
  }

  forgetFailures() {
    this.wrongPasswords = 0;
    if (!this.#options.locksOutForGood) this.#lockedUntil = 0;
  }
}
