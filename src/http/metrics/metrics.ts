import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { App } from '../../db/app.ts';
import { SECOND, within } from '../../platform/clock.ts';
import { Lag } from '../../sync/lag.ts';
import { type Readings, takeReadings } from '../../sync/readings.ts';

/** Well inside Prometheus's usual 10 s. */
const READ_WITHIN_MS = 5 * SECOND;

let ofProcess: Registry | undefined;

/** prom-client's default metrics cannot be stopped, so a process makes them once however many bots it runs. */
function processMetrics(): Registry {
  if (!ofProcess) {
    ofProcess = new Registry();
    collectDefaultMetrics({ register: ofProcess });
  }
  return ofProcess;
}

export class Metrics {
  readonly #app: App;
  readonly #commandTimes = new Histogram({
    name: 'gatehouse_command_seconds',
    help: 'Time from a command, button or autocomplete arriving until it is answered.',
    labelNames: ['command'],
    buckets: [0.025, 0.05, 0.1, 0.25, 0.5, 1, 3, 10, 60],
    registers: [],
  });
  #lags = new Map<string, Lag>();

  constructor(app: App) {
    this.#app = app;
  }

  /** `command` must come from a fixed set, never from what Discord sent. */
  commandTook(command: string, ms: number): void {
    this.#commandTimes.observe({ command }, ms / SECOND);
  }

  /** Prometheus text. While the database is down, it says so and leaves out what is read from it. */
  async scrape(discordConnected: boolean): Promise<string> {
    const readings = await within(READ_WITHIN_MS, takeReadings(this.#app)).catch((err: unknown) => {
      this.#app.log.debug({ err }, 'The metrics could not be read from the database');
      return undefined;
    });
    // Built anew for each scrape, so that a server that was removed leaves nothing behind.
    const registry = Registry.merge([processMetrics()]);
    registry.registerMetric(this.#commandTimes);
    gauge(registry, 'database_up', 'Whether the database answered.').set(readings ? 1 : 0);
    gauge(registry, 'discord_connected', 'Whether this process is connected to Discord.').set(
      Number(discordConnected),
    );
    if (readings) this.#report(registry, readings);
    return registry.metrics();
  }

  #report(registry: Registry, { servers, outbox }: Readings): void {
    const now = this.#app.clock.now();
    const perServer = (name: string, help: string): Gauge => gauge(registry, name, help, ['org', 'server']);
    const connected = perServer('server_connected', "Whether the game server's console is connected.");
    const waiting = perServer('sync_waiting_entries', 'Bans and unbans that the server does not have yet.');
    const failed = perServer('sync_failed_entries', 'Waiting entries whose last try failed.');
    const lagging = perServer('sync_lag_seconds', 'How long the oldest waiting entry has waited.');
    const lags = new Map<string, Lag>();
    for (const server of servers) {
      // Two orgs can have one name, and a gauge keeps only the last value set for the same labels.
      const hasTwin = servers.some((it) => it !== server && it.org === server.org && it.name === server.name);
      const labels = { org: server.org, server: hasTwin ? `${server.name} (${server.id})` : server.name };
      const lag = this.#lags.get(server.id) ?? new Lag();
      lags.set(server.id, lag);
      if (server.host) connected.set(labels, server.connectedAt ? 1 : 0);
      waiting.set(labels, server.waiting);
      failed.set(labels, server.failed);
      lagging.set(labels, lag.seconds(server.backlog, now));
    }
    this.#lags = lags;

    gauge(registry, 'outbox_waiting', 'Messages that Discord has not taken yet.').set(outbox.count);
    gauge(registry, 'outbox_lag_seconds', 'How long the oldest of them has waited.').set(
      (now.getTime() - (outbox.oldest ?? now).getTime()) / SECOND,
    );
  }
}

function gauge(registry: Registry, name: string, help: string, labelNames: string[] = []): Gauge {
  return new Gauge({ name: `gatehouse_${name}`, help, labelNames, registers: [registry] });
}
