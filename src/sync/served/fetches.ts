import { adapterFor } from '../../../adapters/registry.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { isDatabaseOutage } from '../../db/outage.ts';
import type { Server } from '../../db/tables.ts';
import { HOUR, later, SECOND } from '../../platform/clock.ts';
import { type Loop, startLoop } from '../../platform/loop.ts';
import { bold, code, lines, relative } from '../../platform/markdown.ts';
import { reopenUnfetched } from './confirm-fetch.ts';
import type { List } from './list-cache.ts';

/** The same list fetched again sooner than this is not worth a write. */
const RECORD_EVERY_MS = 10 * SECOND;
/** A game fetches at each map change, so a busy server that has been silent this long is not set up. */
const NEVER_AFTER_MS = 3 * HOUR;
/** An empty server can sit on one map all night, and most restart daily. */
const STOPPED_AFTER_MS = 24 * HOUR;
const RETRY_MS = 5 * SECOND;

export type ListKind = 'bans' | 'admins';

interface Fetch {
  kind: ListKind;
  orgId: string;
  serverId: string;
  revision: number;
  at: Date;
}

/** Notes what each server has fetched, without holding up its response. */
export class FetchRecorder {
  readonly #app: App;
  readonly #recordedAt = new WeakMap<List, number>();
  /** The last fetch of each list. The last good list is served while the database is down, so these may wait long. */
  readonly #unwritten = new Map<string, Fetch>();
  readonly #writer: Loop;

  constructor(app: App) {
    this.#app = app;
    this.#writer = startLoop(app, 'Recording list fetches', async () =>
      (await this.#writeAll()) ? HOUR : RETRY_MS,
    );
  }

  /** False when this very list was recorded a moment ago. */
  isNews(list: List): boolean {
    return this.#app.clock.now().getTime() - (this.#recordedAt.get(list) ?? 0) >= RECORD_EVERY_MS;
  }

  /** Call once the whole list has been sent. */
  record(kind: ListKind, list: List): void {
    const { orgId, serverId, revision } = list;
    const at = this.#app.clock.now();
    if (!serverId || !this.isNews(list)) return;
    this.#recordedAt.set(list, at.getTime());
    this.#unwritten.set(`${kind} ${serverId}`, { kind, orgId, serverId, revision, at });
    this.#writer.wake();
  }

  async stop(): Promise<void> {
    await this.#writer.stop();
    await this.#writeAll();
  }

  async #writeAll(): Promise<boolean> {
    try {
      for (const [key, fetch] of this.#unwritten) {
        await writeFetch(this.#app, fetch);
        if (this.#unwritten.get(key) === fetch) this.#unwritten.delete(key);
      }
      return true;
    } catch (err) {
      if (!isDatabaseOutage(err)) this.#app.log.warn({ err }, 'A list fetch could not be recorded yet');
      return false;
    }
  }
}

/** The last fetch counts even if its list is older than the one before: it is what the game now holds. */
async function writeFetch({ db, signals }: App, fetch: Fetch): Promise<void> {
  const { kind, orgId, serverId, revision, at } = fetch;
  const fetchedAt = `${kind}FetchedAt` as const;
  await db.transaction().execute(async (tx) => {
    const server = await tx
      .updateTable('servers')
      .set(fetchedAt, at)
      .set(`${kind}FetchedRevision`, revision)
      .where('id', '=', serverId)
      .where((eb) => eb(fetchedAt, 'is', null).or(fetchedAt, '<=', at))
      .returningAll()
      .executeTakeFirst();
    if (server && kind === 'bans') await reopenUnfetched(tx, server);
  });
  await signals.send(db, { topic: 'fetched', orgId, serverId });
}

/** Warns once of each server that has never fetched its lists or has stopped, and says when it starts again. */
export async function warnOfSilentServers(app: App): Promise<void> {
  const servers = await app.db.selectFrom('servers').selectAll().execute();
  for (const server of servers.filter(({ game }) => adapterFor(game).servedLists)) {
    const faults = fetchFaults(server, app.clock.now());
    const silent = faults.length > 0;
    if (silent === server.fetchWarned) continue;
    await change(app, system(server.orgId), 'manager', async (tx) => {
      const text = server.fetchWarned
        ? `✅ ${bold(server.name)} is fetching its lists.`
        : lines(faults, 'Check that it is running and can reach the addresses that `/server urls` shows.');
      const told = await postAlert(tx, { text });
      await tx.db
        .updateTable('servers')
        .set({ fetchWarned: told && !server.fetchWarned })
        .where('id', '=', server.id)
        .execute();
    });
  }
}

function fetchFaults(server: Server, now: Date): string[] {
  const files = adapterFor(server.game).servedLists?.hostsFiles;
  return (['bans', 'admins'] as const).flatMap((which) => {
    const at = server[`${which}FetchedAt`];
    if (later(at ?? server.createdAt, at ? STOPPED_AFTER_MS : NEVER_AFTER_MS) > now) return [];
    const list = `its ${which === 'bans' ? 'ban' : 'admin'} list (${code(files?.[which] ?? '')})`;
    return at
      ? `⚠️ ${bold(server.name)} has stopped fetching ${list}. It last did ${relative(at)}.`
      : `⚠️ ${bold(server.name)} has never fetched ${list}.`;
  });
}
