import type { Peers } from './database.ts';
import type { Db } from './tables.ts';

export type Topic =
  /** What should be banned has changed. */
  | 'bans'
  /** Who should be whitelisted may have changed. */
  | 'whitelist'
  /** A server was added, edited or removed, or staff asked for it to be checked. */
  | 'servers'
  /** Text was erased that any served list may hold. */
  | 'erased'
  /** A kick or a warning waits for a server's console. */
  | 'orders'
  /** A game server fetched a list. */
  | 'fetched'
  /** A result came in: from a game server, or from Discord. */
  | 'results'
  | 'outbox'
  /** The set of Discord roles that matter has changed. */
  | 'roles';

/** Says that something changed, never what it is now. A missing field means "any". */
export interface Signal {
  topic: Topic;
  orgId?: string;
  serverId?: string;
  playerIds?: string[];
}

/** PostgreSQL's notifications hold 8,000 bytes. */
const MAX_PLAYER_IDS = 150;

/** Wakes workers and drops caches, in this process and in every other on the database. */
export class Signals {
  readonly #peers: Peers;
  readonly #listeners = new Map<Topic, Set<(signal: Signal) => void>>();
  readonly close: () => void;

  constructor(peers: Peers) {
    this.#peers = peers;
    this.close = peers.listen((message) => {
      this.emit(message ? [JSON.parse(message)] : [...this.#listeners.keys()].map((topic) => ({ topic })));
    });
  }

  /** Gives the function that stops listening. */
  on(topic: Topic, listener: (signal: Signal) => void): () => void {
    const listeners = this.#listeners.get(topic) ?? new Set();
    this.#listeners.set(topic, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  /** Tells this process. */
  emit(signals: readonly Signal[]): void {
    for (const signal of signals) {
      for (const listener of [...(this.#listeners.get(signal.topic) ?? [])]) listener(signal);
    }
  }

  /** Tells the other processes, once the transaction commits. */
  async share(db: Db, signals: readonly Signal[]): Promise<void> {
    for (const signal of signals) {
      const fits = (signal.playerIds?.length ?? 0) <= MAX_PLAYER_IDS;
      await this.#peers.tell(db, JSON.stringify(fits ? signal : { ...signal, playerIds: undefined }));
    }
  }

  /** Tells everyone of something that was written outside `change`. */
  async send(db: Db, signal: Signal): Promise<void> {
    this.emit([signal]);
    await this.share(db, [signal]);
  }
}

export function concerns(signal: Signal, subject: { orgId: string; id?: string }): boolean {
  return (
    (signal.orgId ?? subject.orgId) === subject.orgId &&
    (!signal.serverId || !subject.id || signal.serverId === subject.id)
  );
}
