import { createHash } from 'node:crypto';
import type { MojangSim, Profile } from '../mojang.ts';

const MONTH_MS = 30 * 24 * 3_600_000;
const MOST_KEPT = 1000;

export function offlineUuid(name: string) {
  const hex = createHash('md5').update(`OfflinePlayer:${name}`).digest('hex');
  const variant = ((Number.parseInt(hex.charAt(16), 16) & 3) | 8).toString(16);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-3${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-${hex.slice(20)}`;
}

interface Host {
  readonly mojang: MojangSim;
  readonly paper: boolean;
  readonly onlineMode: boolean;
  now(): Date;
}

/** `usercache.json`, and the look-ups at Mojang behind it. An old name stays in it after a rename. */
export class UserCache {
  readonly #host: Host;
  /** By lower-cased name, and by UUID. */
  readonly #entries = new Map<string, Profile & { expires: number }>();
  #unansweredLookUps = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  add({ uuid, name }: Profile) {
    for (const key of [uuid, name.toLowerCase()]) {
      this.#entries.delete(key);
      this.#entries.set(key, { uuid, name, expires: this.#host.now().getTime() + MONTH_MS });
      if (this.#entries.size > 2 * MOST_KEPT) this.#entries.delete(this.#entries.keys().next().value ?? '');
    }
  }

  clear() {
    this.#entries.clear();
  }

  byName(name: string): Profile | undefined {
    const { mojang, paper, onlineMode } = this.#host;
    if (name.length > 16 && !/^[.*]/.test(name)) return undefined;
    return this.#find(name.toLowerCase(), () => {
      const registered = (onlineMode || !paper) && this.#reachesMojang() ? mojang.byName(name) : undefined;
      if (registered || onlineMode) return registered;
      const spelt = paper ? name : name.toLowerCase();
      return { uuid: offlineUuid(spelt), name: spelt };
    });
  }

  byUuid(uuid: string) {
    return this.#find(uuid, () => (this.#reachesMojang() ? this.#host.mojang.byUuid(uuid) : undefined));
  }

  /** The game thread waits here for Mojang's answer to each look-up that it has just made. */
  async standStill() {
    for (; this.#unansweredLookUps > 0; this.#unansweredLookUps -= 1)
      await this.#host.mojang.roundTrip('game');
  }

  #reachesMojang() {
    this.#unansweredLookUps += 1;
    return !this.#host.mojang.outage && this.#host.mojang.admits(this);
  }

  #find(key: string, lookUp: () => Profile | undefined) {
    const cached = this.#entries.get(key);
    if (cached && cached.expires > this.#host.now().getTime())
      return { uuid: cached.uuid, name: cached.name };
    const found = lookUp();
    if (found) this.add(found);
    return found;
  }
}
