import { setTimeout as delay } from 'node:timers/promises';
import { type Rig, type Running, scrape } from './rig.ts';
import { untilNone } from './until.ts';

/** Node's options for a process that is to be measured: garbage must not pass for growth, or hide it. */
export const MEASURABLE = [
  '--expose-gc',
  '--import',
  `data:text/javascript,process.on('SIGUSR2', () => gc())`,
];

/**
 * One round of faults costs the bot about ten connections, so leaking with each breaks these.
 * The heap gains about 4 MB as a new process warms up.
 */
const ALLOWED_GROWTH = { sockets: 2, timers: 3, heapMb: 8, buffersMb: 6 };
/** The pool and the session. */
const MOST_DATABASE_CONNECTIONS = 11;

export type Usage = typeof ALLOWED_GROWTH;

async function databaseConnections(rig: Rig) {
  if (!rig.cluster) return 0;
  const client = await rig.connect();
  const { rows } = await client.query(`select from pg_stat_activity where application_name = 'gatehouse'`);
  await client.end();
  return rows.length;
}

/** What the process keeps: the least of a few readings, which leaves out work that is passing through. */
export async function measure(rig: Rig, running: Running): Promise<Usage> {
  const readings: Usage[] = [];
  for (let count = 0; count < 5; count++) {
    running.bot.signal('SIGUSR2');
    await delay(200);
    const read = await scrape(running);
    // The pool swells and shrinks up to its limit, with a timer for each idle connection.
    const pooled = Math.min(await databaseConnections(rig), MOST_DATABASE_CONNECTIONS);
    readings.push({
      sockets: read('nodejs_active_resources{type="TCPSocketWrap"}') - pooled,
      timers: read('nodejs_active_resources{type="Timeout"}') - pooled,
      heapMb: Math.round(read('nodejs_heap_size_used_bytes') / 1e5) / 10,
      buffersMb: Math.round(read('nodejs_external_memory_bytes') / 1e5) / 10,
    });
  }
  const least = (name: keyof Usage) => Math.min(...readings.map((reading) => reading[name]));
  return {
    sockets: least('sockets'),
    timers: least('timers'),
    heapMb: least('heapMb'),
    buffersMb: least('buffersMb'),
  };
}

export function growth(before: Usage, after: Usage) {
  return (Object.keys(ALLOWED_GROWTH) as (keyof Usage)[])
    .filter((name) => after[name] - before[name] > ALLOWED_GROWTH[name])
    .map((name) => `${name} grew from ${before[name]} to ${after[name]}`);
}

/** Gives retries and idle connections time to end. A leak never does. */
export async function growthSince(before: Usage, rig: Rig, running: Running) {
  let after = before;
  const problems = await untilNone(async () => {
    after = await measure(rig, running);
    return growth(before, after);
  }, 20_000);
  return { after, problems };
}
