import { sql } from 'kysely';
import { adapterFor } from '../../../adapters/registry.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Server } from '../../db/tables.ts';
import { HOUR, later, SECOND } from '../../platform/clock.ts';
import { bold, code, lines, relative } from '../../platform/markdown.ts';
import type { List } from './list-cache.ts';

/** The same list fetched again sooner than this is not worth a write. */
const RECORD_EVERY_MS = 10 * SECOND;
/** A game fetches at each map change, so a busy server that has been silent this long is not set up. */
const NEVER_AFTER_MS = 3 * HOUR;
/** An empty server can sit on one map all night, and most restart daily. */
const STOPPED_AFTER_MS = 24 * HOUR;

/** Notes what each server has fetched, without holding up its response. */
export class FetchRecorder {
  readonly #app: App;
  readonly #recordedAt = new WeakMap<List, number>();
  readonly #writing = new Set<Promise<void>>();

  constructor(app: App) {
    this.#app = app;
  }

  record(which: 'bans' | 'admins', list: List): void {
    const now = this.#app.clock.now();
    if (!list.serverId || now.getTime() - (this.#recordedAt.get(list) ?? 0) < RECORD_EVERY_MS) return;
    this.#recordedAt.set(list, now.getTime());
    const writing = this.#write(which, list, list.serverId, now)
      .catch((err: unknown) => {
        this.#recordedAt.delete(list);
        this.#app.log.warn({ err }, 'A list fetch could not be recorded');
      })
      .finally(() => this.#writing.delete(writing));
    this.#writing.add(writing);
  }

  async flush(): Promise<void> {
    await Promise.all(this.#writing);
  }

  async #write(
    which: 'bans' | 'admins',
    { orgId, revision }: List,
    serverId: string,
    now: Date,
  ): Promise<void> {
    const { db, signals } = this.#app;
    const column = `${which}FetchedRevision` as const;
    await db
      .updateTable('servers')
      .set(`${which}FetchedAt`, now)
      .set(column, sql`greatest(${sql.ref(column)}, ${revision})`)
      .where('id', '=', serverId)
      .execute();
    await signals.send(db, { topic: 'fetched', orgId, serverId });
  }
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
