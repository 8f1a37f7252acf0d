import { z } from 'zod';
import {
  type Asker,
  DirectoryError,
  type GameId,
  type GiveWay,
  type NameDirectory,
  type NamedId,
} from '../adapter.ts';
import { parseJson } from '../json.ts';
import { kindOf, playerId, undashed } from './ids.ts';

const MINUTE = 60_000;
/** Mojang allows about 200 requests from one address in this time. */
const WINDOW_MS = 2 * MINUTE;
/** Each kind of request stops once this many have been made in all, which leaves room for the names that staff type. */
const MOST_REQUESTS = { staff: 180, member: 160, backlog: 140 };
/** Members make no more than this between them, which leaves room for a backlog of orders. */
const MEMBERS_SHARE = 60;
const NAMES_PER_REQUEST = 10;
const TIMEOUT_MS = 5000;
const LARGEST_REPLY = 65_536;
/** How long Mojang is left alone after a 429, and after it gave no answer at all. */
const PAUSE_MS = { limited: MINUTE, silent: 10_000 };
/** A name that nobody has may be registered at any moment, so that answer is kept for less. */
const FRESH_MS = { found: 10 * MINUTE, missing: MINUTE };
/** While Mojang cannot be asked, an answer this old is still used. */
const STALE_MS = 60 * MINUTE;
const MOST_CACHED = 20_000;

const MOJANG_NAME = /^\w{1,16}$/;
const Profile = z
  .object({ id: z.string().regex(/^[\da-f]{32}$/i), name: z.string().min(1).max(64) })
  .transform(({ id, name }): NamedId => ({ id: playerId(id), name }));

type RequestKind = keyof typeof MOST_REQUESTS;
type Answer = { player: NamedId | undefined; at: number };

const unavailable = (what: string): DirectoryError =>
  new DirectoryError(`Mojang's name service ${what}. Try again in a few minutes.`);

/** Mojang's register of Minecraft names. */
export class Mojang implements NameDirectory {
  readonly #url: string;
  readonly #now: () => number;
  /** By lower-cased name, and by dashed UUID. The oldest is first. */
  readonly #answers = new Map<string, Answer>();
  #requests: { at: number; kind: RequestKind }[] = [];
  #pause: { until: number; error: DirectoryError } | undefined;

  constructor(url: string, now: () => Date) {
    this.#url = `${url.replace(/\/+$/, '')}/minecraft/profile/lookup`;
    this.#now = () => now().getTime();
  }

  covers({ type, value }: GameId): boolean {
    return type === 'minecraft_uuid' && kindOf(value) === 'mojang';
  }

  async idsOf(
    names: readonly string[],
    { asker = 'staff', giveWay }: { asker?: Asker; giveWay?: GiveWay } = {},
  ): Promise<Map<string, NamedId>> {
    // One name that Mojang does not allow would fail a whole request.
    const keys = [...new Set(names.map((name) => name.toLowerCase()))].filter((key) => MOJANG_NAME.test(key));
    const unknown = keys.filter((key) => !this.#isFresh(key));
    const kind = keys.length === 1 ? asker : 'backlog';
    while (unknown.length > 0 && !giveWay?.()) {
      const some = unknown.splice(0, NAMES_PER_REQUEST);
      await this.#orStale(some, async () => {
        const players = await this.#lookUpNames(some, kind);
        for (const key of some) this.#keep(key, undefined);
        for (const player of players) this.#keepPlayer(player);
      });
    }
    const unasked = new Set(unknown);
    return new Map(
      keys.flatMap((key) => {
        const player = this.#answers.get(key)?.player;
        return player && !unasked.has(key) ? [[key, player] as const] : [];
      }),
    );
  }

  /** An order goes to whoever has the name, so Mojang is asked again for as long as requests are to spare. */
  async nameOf({ value }: GameId): Promise<string | undefined> {
    if (!this.#isFresh(value) || this.#recentRequests().length < MOST_REQUESTS.backlog / 2) {
      await this.#orStale([value], async () => {
        const player = await this.#request(`/${undashed(value)}`, Profile, 'backlog');
        if (player) this.#keepPlayer(player);
        else this.#keep(value, undefined);
      });
    }
    return this.#answers.get(value)?.player?.name;
  }

  async #lookUpNames(names: string[], kind: RequestKind): Promise<NamedId[]> {
    if (names.length === 1) {
      const player = await this.#request(`/name/${names[0]}`, Profile, kind);
      return player ? [player] : [];
    }
    const players = await this.#request('/bulk/byname', z.array(Profile), kind, JSON.stringify(names));
    if (!players) throw unavailable('answered with status 404');
    return players;
  }

  /** Lets a failed look-up pass if all of its players were found not long ago. */
  async #orStale(keys: string[], lookUp: () => Promise<void>): Promise<void> {
    try {
      await lookUp();
    } catch (error) {
      const usable = (answer?: Answer): boolean => !!answer?.player && this.#now() - answer.at < STALE_MS;
      if (!keys.every((key) => usable(this.#answers.get(key)))) throw error;
    }
  }

  #isFresh(key: string): boolean {
    const answer = this.#answers.get(key);
    return !!answer && this.#now() - answer.at < FRESH_MS[answer.player ? 'found' : 'missing'];
  }

  #keepPlayer(player: NamedId): void {
    const formerName = this.#answers.get(player.id.value)?.player?.name.toLowerCase() ?? '';
    if (this.#answers.get(formerName)?.player?.id.value === player.id.value) this.#answers.delete(formerName);
    this.#keep(player.id.value, player);
    this.#keep(player.name.toLowerCase(), player);
  }

  #keep(key: string, player: NamedId | undefined): void {
    // Whoever had this name may have lost it, and an order sent to it would reach somebody else.
    const holder = this.#answers.get(key)?.player?.id.value;
    if (holder && holder !== player?.id.value && MOJANG_NAME.test(key)) this.#answers.delete(holder);
    this.#answers.delete(key);
    this.#answers.set(key, { player, at: this.#now() });
    if (this.#answers.size > MOST_CACHED) this.#answers.delete(this.#answers.keys().next().value ?? '');
  }

  #recentRequests(): { kind: RequestKind }[] {
    const since = this.#now() - WINDOW_MS;
    this.#requests = this.#requests.filter(({ at }) => at > since);
    return this.#requests;
  }

  #hasRoomFor(kind: RequestKind): boolean {
    const recent = this.#recentRequests();
    if (recent.length >= MOST_REQUESTS[kind]) return false;
    return kind !== 'member' || recent.filter((each) => each.kind === kind).length < MEMBERS_SHARE;
  }

  #pauseFor(ms: number, error: DirectoryError): DirectoryError {
    this.#pause = { until: this.#now() + ms, error };
    return error;
  }

  /** Undefined when Mojang says that there is no such player. */
  async #request<T>(
    path: string,
    shape: z.ZodType<T>,
    kind: RequestKind,
    body?: string,
  ): Promise<T | undefined> {
    if (this.#pause && this.#now() < this.#pause.until) throw this.#pause.error;
    if (!this.#hasRoomFor(kind)) throw unavailable('has been asked as often as it allows');
    this.#requests.push({ at: this.#now(), kind });
    const { status, text } = await send(this.#url + path, body).catch((error: unknown) => {
      const timedOut = error instanceof Error && error.name === 'TimeoutError';
      throw timedOut
        ? this.#pauseFor(PAUSE_MS.silent, unavailable('is not answering'))
        : unavailable('cannot be reached');
    });
    if (status === 404 || status === 204) return undefined;
    if (status === 429) throw this.#pauseFor(PAUSE_MS.limited, unavailable('is limiting requests'));
    if (status !== 200) throw unavailable(`answered with status ${status}`);
    const answer = shape.safeParse(parseJson(text));
    if (!answer.success) throw unavailable('gave an answer that cannot be read');
    return answer.data;
  }
}

async function send(url: string, body: string | undefined): Promise<{ status: number; text: string }> {
  const response = await fetch(url, {
    ...(body && { method: 'POST', body, headers: { 'content-type': 'application/json' } }),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  let text = '';
  for await (const chunk of response.body ?? []) {
    text += Buffer.from(chunk).toString();
    if (text.length > LARGEST_REPLY) break;
  }
  return { status: response.status, text };
}
