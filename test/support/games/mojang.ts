import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Profile {
  uuid: string;
  name: string;
}

const MADE_UP = 'abcdef00-0000-4000-8000-';

/** A made-up Minecraft UUID, with letters in it so that a change of case shows. */
export function minecraftUuid(n: number) {
  return MADE_UP + String(n).padStart(12, '0');
}

/** Mojang's name service. Made-up player `n` is `Player_n` until `register` gives them another name. */
export class MojangSim {
  url = '';
  readonly requests: string[] = [];
  /** A status to answer every request with, or `garbage` for a 200 that is not JSON. Games cannot reach it either. */
  outage: number | 'garbage' | undefined;
  /** Requests from one address in two minutes. */
  limit = 200;
  /** What each answer waits for, a game's too: the way to Mojang and back. */
  roundTrip: (asker: 'bot' | 'game') => Promise<void> | undefined = () => undefined;
  /** How many requests were answered with 429 for being over the limit. */
  limited = 0;
  readonly #names = new Map<string, string>();
  readonly #uuids = new Map<string, string>();
  readonly #times = new Map<unknown, number[]>();
  readonly #now: () => Date;
  readonly #server = createServer(async (request, response) => {
    const [status, body] = await this.#answer(request);
    response.writeHead(status, { 'content-type': 'application/json' });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });

  private constructor(now: () => Date) {
    this.#now = now;
  }

  static async start(now = () => new Date()) {
    const mojang = new MojangSim(now);
    await once(mojang.#server.listen(0, '127.0.0.1'), 'listening');
    mojang.url = `http://127.0.0.1:${(mojang.#server.address() as AddressInfo).port}`;
    return mojang;
  }

  async stop() {
    this.#server.closeAllConnections();
    await new Promise((done) => this.#server.close(done));
  }

  /** Also renames. */
  register({ uuid, name }: Profile) {
    this.#uuids.delete(this.#names.get(uuid)?.toLowerCase() ?? '');
    this.#names.set(uuid, name);
    this.#uuids.set(name.toLowerCase(), uuid);
  }

  byUuid(uuid: string): Profile | undefined {
    const madeUp = uuid.startsWith(MADE_UP) ? `Player_${Number(uuid.slice(MADE_UP.length))}` : undefined;
    const name = this.#names.get(uuid) ?? madeUp;
    return name ? { uuid, name } : undefined;
  }

  byName(name: string) {
    const n = /^player_(\d{1,9})$/i.exec(name)?.[1];
    const profile = this.byUuid(this.#uuids.get(name.toLowerCase()) ?? (n ? minecraftUuid(Number(n)) : ''));
    return profile?.name.toLowerCase() === name.toLowerCase() ? profile : undefined;
  }

  /** Counts a request from this client, and says whether it is within the limit. */
  admits(client: unknown) {
    if (this.limit === Number.POSITIVE_INFINITY) return true;
    const now = this.#now().getTime();
    const recent = (this.#times.get(client) ?? []).filter((at) => at > now - 120_000);
    const admitted = recent.length < this.limit;
    this.#times.set(client, admitted ? [...recent, now] : recent);
    return admitted;
  }

  async #answer(request: IncomingMessage): Promise<[number, unknown]> {
    const path = (request.url ?? '').replace('/minecraft/profile/lookup/', '');
    const body = await text(request);
    this.requests.push(path);
    await this.roundTrip('bot');
    if (this.outage) return [this.outage === 'garbage' ? 200 : this.outage, '<html>Try later</html>'];
    if (!this.admits('the bot')) {
      this.limited += 1;
      return [429, { path }];
    }
    const show = ({ uuid, name }: Profile) => ({ id: uuid.replaceAll('-', ''), name });
    if (request.method === 'POST' && path === 'bulk/byname') {
      const names: string[] = JSON.parse(body);
      const valid = names.length > 0 && names.length <= 10 && names.every((name) => /^\w{1,25}$/.test(name));
      if (!valid) return [400, { error: 'CONSTRAINT_VIOLATION' }];
      return [200, names.flatMap((name) => this.byName(name) ?? []).map(show)];
    }
    const profile = path.startsWith('name/')
      ? this.byName(path.slice(5))
      : this.byUuid(path.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-'));
    return profile ? [200, show(profile)] : [404, { path, errorMessage: "Couldn't find any profile" }];
  }
}
