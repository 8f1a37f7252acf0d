import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { cpus, loadavg, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { postgresUrl } from '../support/database.ts';
import { postgresInstalled, startCluster } from '../support/postgres-cluster.ts';
import { backlog } from './rows/backlog.ts';
import { firstStart } from './rows/embedded.ts';
import { gameBacklogs } from './rows/game-backlogs.ts';
import { importBans } from './rows/import.ts';
import { large } from './rows/large.ts';
import { reconcile } from './rows/reconcile.ts';
import { unban } from './rows/unban.ts';
import { whitelist } from './rows/whitelist.ts';
import { type Setting, Stage } from './stage.ts';
import { type Costs, type Figure, markdownTable } from './table.ts';

const PARTS = {
  whitelist,
  backlog,
  games: gameBacklogs,
  unban,
  import: importBans,
  reconcile,
  start: firstStart,
  large,
  dashboard: (stage: Stage) => large(stage, { withDashboard: true }),
};
type Part = keyof typeof PARTS;
/** `dashboard` includes `large`, which begins with `reconcile`. */
const WHOLE_RUN: Part[] = ['whitelist', 'backlog', 'games', 'unban', 'import', 'start', 'dashboard'];
const GROWING: Part[] = ['import', 'large'];
const GIVE_UP_AFTER_MS = 15 * 60_000;

function readSize(text: string) {
  const size = Number(text);
  if (size >= 10_000 && size <= 200_000 && size % 100 === 0) return size;
  throw new InvalidArgumentError('Give a multiple of 100 from 10000 to 200000.');
}

const options = new Command('npm run bench --')
  .description('Measures the built product against the simulators. docs/performance.md says how.')
  .addOption(new Option('--only <part...>', 'leave the other parts out').choices(Object.keys(PARTS)))
  .addOption(new Option('--database <kind>', 'leave the other out').choices(['postgres', 'embedded']))
  .option('--size <count>', 'how many bans, and how many members', readSize, 100_000)
  .option('--profile <folder>', "write the bot's CPU profiles there")
  .parse()
  .opts<{ only?: Part[]; database?: string; size: number; profile?: string }>();

/** Ends the present part as a failure would, so that its processes and folders are cleared away. */
const interrupted = new Promise<never>((_, failed) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => failed(new Error('Interrupted.')));
});
interrupted.catch(() => {});

async function measure(part: Part, setting: Setting) {
  console.error(
    `Measuring ${part} on ${setting.server ? 'PostgreSQL' : 'the embedded database'}, size ${setting.size}`,
  );
  const overdue = new Promise<never>((_, failed) => {
    setTimeout(failed, GIVE_UP_AFTER_MS, new Error(`Gave up on ${part}.`)).unref();
  });
  return Stage.use(setting, (stage) => Promise.race([PARTS[part](stage), overdue, interrupted]));
}

function growth(tenth: Costs, whole: Costs): Figure {
  const factors = Object.entries(whole).map(([name, cost]) => ({ name, factor: cost / tenth[name] }));
  return {
    work: 'Ten times the data',
    target: '12 times the time and memory',
    baseline: 'a tenth of the data',
    result: factors.map(({ name, factor }) => `${name} ×${factor.toFixed(1)}`).join(', '),
    holds: factors.every(({ factor }) => factor <= 12),
  };
}

async function report(title: string, server: string | null) {
  const nodeArgs = options.profile ? ['--cpu-prof', `--cpu-prof-dir=${resolve(options.profile)}`] : [];
  const setting = { server, size: options.size, nodeArgs };
  const figures: Figure[] = [];
  const [tenth, whole]: Costs[] = [{}, {}];
  for (const part of options.only ?? WHOLE_RUN) {
    const outcome = await measure(part, setting);
    figures.push(...outcome.figures);
    Object.assign(whole, outcome.costs);
  }
  if (!options.only) {
    for (const part of GROWING)
      Object.assign(tenth, (await measure(part, { ...setting, size: options.size / 10 })).costs);
    figures.push(growth(tenth, whole));
  }
  console.log(`### ${title}\n\n${markdownTable(figures)}\n`);
  if (figures.some(({ holds }) => holds === false)) process.exitCode = 1;
}

async function reportPostgres() {
  if (postgresUrl) return report('PostgreSQL', postgresUrl);
  if (!postgresInstalled())
    return console.log('PostgreSQL was not measured: install it, or set TEST_DATABASE_URL.\n');
  const cluster = await startCluster();
  await report('PostgreSQL', cluster.url).finally(cluster.remove);
}

const cache = resolve(import.meta.dirname, '../../node_modules/.cache/gatehouse');
await mkdir(cache, { recursive: true });
const buildFolder = await mkdtemp(join(cache, 'bench-'));
process.env.TEST_RUN_FOLDER = buildFolder;
try {
  const machine = `${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${machine}, Node ${process.version}, load ${loadavg()[0].toFixed(1)} at the start.\n`);
  if (options.database !== 'embedded') await reportPostgres();
  if (options.database !== 'postgres') await report('The embedded database', null);
} finally {
  await rm(buildFolder, { recursive: true, force: true });
}
