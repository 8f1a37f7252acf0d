import { lengthSuffix } from './rust-syntax.ts';
import type { SimPlayer } from './sim.ts';

/** Centralized Banning: a GET at each login, with no cache. Its bans show in no list, and kick nobody. */
export class CentralBans {
  endpoint = '';
  timeoutMs = 5_000;
  /** With 0, any error admits the player. */
  failureMode: 0 | 1 = 0;
  readonly #seconds: () => number;

  constructor(seconds: () => number) {
    this.#seconds = seconds;
  }

  /** What a player who is refused sees. The owner of a borrowed copy is asked about first. */
  async refusalOf({ steam = '', owner }: SimPlayer) {
    if (!this.endpoint) return undefined;
    return (owner && (await this.#ask(owner))) || this.#ask(steam);
  }

  async #ask(id: string) {
    const failed = (why: string) => (this.failureMode === 1 ? `Centralized Ban Error: ${why}` : undefined);
    const url = `${this.endpoint}${/[/=]$/.test(this.endpoint) ? '' : '/'}${id}`;
    const response = await fetch(url, { signal: AbortSignal.timeout(this.timeoutMs) }).catch(() => undefined);
    if (!response) return failed('Network Error');
    if (response.status === 404) return undefined;
    if (!response.ok) return failed('Server Error');
    const ban = (await response.json().catch(() => undefined)) as
      | { steamId: string; reason: string; expiryDate: number }
      | undefined;
    if (!ban) return failed('Malformed Response');
    if (ban.steamId !== id) return failed('SteamID Mismatch');
    if (ban.expiryDate > 0 && ban.expiryDate <= this.#seconds()) return undefined;
    return `You are banned from this server${lengthSuffix(ban.expiryDate, this.#seconds())} (${ban.reason})`;
  }
}
