import type { App } from '../../db/app.ts';
import { concerns, type Signal } from '../../db/signals.ts';
import { SECOND } from '../../platform/clock.ts';
import { Turns } from '../../platform/turns.ts';
import { digestOfAll, joinPieces, lengthOf, type Piece } from './pieces.ts';

export interface Rendered {
  orgId: string;
  /** For a server's own list. */
  serverId?: string;
  /** It shows every change up to this revision of the org. */
  revision: number;
  pieces: Piece[];
}

/** Draws one list. It may keep what it likes between calls. */
export interface ListSource {
  topic: 'bans' | 'whitelist';
  /** `changed` names the only players who changed since the last call, if that is known. Undefined: no such list. */
  render(changed: string[] | undefined): Promise<Rendered | undefined>;
}

export interface List extends Rendered {
  /** In bytes. */
  length: number;
  etag: string;
}

interface Slot {
  source: ListSource;
  createSource: () => ListSource;
  /** The last good rendering. */
  list?: List;
  /** What has changed since: some players, or anything. */
  stale: Set<string> | 'anything' | undefined;
  rendering?: Promise<List | undefined> | undefined;
}

const LONG_LIST_BYTES = 2 ** 20;
const MOST_PLAYERS_PATCHED = 1_000;
/** A database that hangs must not hang a game server's map change. */
const PATIENCE_MS = 10 * SECOND;

/** Serves lists from memory, and renders one again only when it is asked for after a change. */
export class ListCache {
  readonly #app: App;
  readonly #slots = new Map<string, Slot>();
  /** Rendering a long list from nothing takes tens of megabytes, and every server may ask at once. */
  readonly #longRenders = new Turns();
  readonly #stopListening: (() => void)[];

  constructor(app: App) {
    this.#app = app;
    this.#stopListening = (['bans', 'whitelist', 'erased'] as const).map((topic) =>
      app.signals.on(topic, (signal) => this.#hear(signal)),
    );
  }

  /** The list, if nothing has changed since it was rendered. */
  fresh(key: string): List | undefined {
    const slot = this.#slots.get(key);
    return slot && !slot.stale && !slot.rendering ? slot.list : undefined;
  }

  /** The list as it is now or, when the database fails, the last good one. Throws when there is neither. */
  async get(key: string, createSource: () => ListSource): Promise<List | undefined> {
    const slot = this.#slots.get(key) ?? { source: createSource(), createSource, stale: 'anything' };
    this.#slots.set(key, slot);
    let timer: NodeJS.Timeout | undefined;
    const tooSlow = new Promise<List>((resolve) => {
      const { list } = slot;
      if (list) timer = setTimeout(resolve, PATIENCE_MS, list);
    });
    try {
      return await Promise.race([this.#latest(key, slot), tooSlow]);
    } catch (err) {
      if (!slot.list) throw err;
      this.#app.log.warn({ err }, 'Serving the last good list');
      return slot.list;
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    for (const stop of this.#stopListening) stop();
  }

  async #latest(key: string, slot: Slot): Promise<List | undefined> {
    // One that began before this request may have missed a change that came before it too.
    if (slot.rendering) await slot.rendering;
    if (slot.stale) {
      slot.rendering ??= this.#render(key, slot).finally(() => {
        slot.rendering = undefined;
      });
    }
    return slot.rendering ?? slot.list;
  }

  async #render(key: string, slot: Slot): Promise<List | undefined> {
    const changed = slot.stale instanceof Set ? [...slot.stale] : undefined;
    slot.stale = undefined;
    try {
      const { source, list } = slot;
      const render = (): Promise<Rendered | undefined> => source.render(changed);
      const quick = list && (changed || source.topic === 'bans' || list.length < LONG_LIST_BYTES);
      const rendered = await (quick ? render() : this.#longRenders.run(render));
      slot.list = rendered && toList(rendered);
      return slot.list;
    } catch (error) {
      slot.stale = 'anything';
      throw error;
    } finally {
      // Otherwise every guess at an address would take up memory.
      if (!slot.list && this.#slots.get(key) === slot) this.#slots.delete(key);
    }
  }

  #hear(signal: Signal): void {
    const erased = signal.topic === 'erased';
    for (const slot of this.#slots.values()) {
      if (!erased && slot.source.topic !== signal.topic) continue;
      if (slot.list && !concerns(signal, { orgId: slot.list.orgId, id: slot.list.serverId })) continue;
      if (erased) slot.source = slot.createSource();
      if (slot.stale === 'anything') continue;
      const players = new Set([...(slot.stale ?? []), ...(signal.playerIds ?? [])]);
      slot.stale = signal.playerIds && players.size <= MOST_PLAYERS_PATCHED ? players : 'anything';
    }
  }
}

/** A short list goes out quickest in one piece. A long one is not copied: its versions share most of their pieces. */
function toList(rendered: Rendered): List {
  const pieces = rendered.pieces.filter(({ bytes }) => bytes.length > 0);
  const length = lengthOf(pieces);
  const etag = `"${digestOfAll(pieces)}"`;
  return { ...rendered, pieces: length < LONG_LIST_BYTES ? [joinPieces(pieces)] : pieces, length, etag };
}
