import { expireBans } from '../src/bans/end.ts';
import { feedSweeps } from '../src/bans/feeds/sweeps.ts';
import { dropEndedWatches } from '../src/bans/watchlist/manage.ts';
import type { App } from '../src/db/app.ts';
import { takeAutomaticBackup } from '../src/db/backup/automatic.ts';
import type { Sweep } from '../src/db/sweep.ts';
import { tidyEmbedded } from '../src/db/upkeep.ts';
import { dropOldDrafts } from '../src/discord/interactions/drafts.ts';
import { linkSweeps } from '../src/linking/sweeps.ts';
import { errorCode } from '../src/platform/errors.ts';
import { repeatOn } from '../src/platform/schedule.ts';
import { samplePlayersOnline } from '../src/servers/online-samples.ts';
import { warnOfSilentServers } from '../src/sync/served/fetches.ts';
import { transferSweeps } from '../src/transfer/sweeps.ts';
import { groupSweeps } from '../src/whitelist/groups/sweeps.ts';
import { remoteSweeps } from '../src/whitelist/remote/sweeps.ts';

const SWEEPS: Sweep[] = [
  { name: 'ban expiry', schedule: '*/5 * * * * *', run: expireBans },
  { name: 'silent servers', schedule: '20 */5 * * * *', run: warnOfSilentServers },
  { name: 'players online', schedule: '10 */5 * * * *', run: samplePlayersOnline },
  { name: 'old drafts', schedule: '40 7 * * * *', run: dropOldDrafts },
  { name: 'ended watches', schedule: '45 7 * * * *', run: dropEndedWatches },
  ...groupSweeps,
  ...feedSweeps,
  ...remoteSweeps,
  ...linkSweeps,
  ...transferSweeps,
];

/** The embedded database has no server to vacuum it, and no administrator to back it up. */
const EMBEDDED_SWEEPS: Sweep[] = [
  { name: 'database upkeep', schedule: '*/15 * * * * *', run: ({ db }) => tidyEmbedded(db) },
  {
    name: 'the daily backup',
    schedule: '50 3 * * * *',
    async run({ db, settings, clock, log }, stopping) {
      const path = await takeAutomaticBackup(db, settings.dataDir, clock.now(), 'daily', stopping);
      if (path) log.info(`Backed up to ${path}`);
    },
  },
];

export interface Sweeps {
  /** Runs every sweep now, as at the start. */
  runAll(): Promise<void>;
  stop(): Promise<void>;
}

/** Runs the timed work, in whichever process holds the lease for it. */
export function startSweeps(app: App): Sweeps {
  const sweeps = app.settings.databaseUrl ? SWEEPS : [...SWEEPS, ...EMBEDDED_SWEEPS];
  const running = new Map<Sweep, Promise<void>>();
  const failing = new Set<Sweep>();
  const stopping = new AbortController();

  const attempt = async (sweep: Sweep): Promise<void> => {
    try {
      if (!stopping.signal.aborted && (await app.leases.acquire('sweeps')))
        await sweep.run(app, stopping.signal);
      failing.delete(sweep);
    } catch (err) {
      if (stopping.signal.aborted && errorCode(err) === 'ABORT_ERR') return;
      if (!failing.has(sweep))
        app.log.error({ err }, `The sweep for ${sweep.name} failed, and will run again`);
      failing.add(sweep);
    }
  };
  const run = (sweep: Sweep): Promise<void> => {
    const result = running.get(sweep) ?? attempt(sweep).finally(() => running.delete(sweep));
    running.set(sweep, result);
    return result;
  };
  const runAll = async (): Promise<void> => {
    await Promise.all(sweeps.map((sweep) => Promise.resolve(running.get(sweep)).then(() => run(sweep))));
  };

  const timers = sweeps.map((sweep) => repeatOn(sweep.schedule, () => void run(sweep)));
  void runAll();
  return {
    runAll,
    async stop() {
      stopping.abort();
      for (const cancel of timers) cancel();
      await Promise.all(running.values());
      await app.leases.release('sweeps');
    },
  };
}
