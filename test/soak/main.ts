import { randomInt } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { postgresInstalled } from '../support/postgres-cluster.ts';
import { Rig } from './rig.ts';
import { soak } from './soak.ts';
import { measureTakeover } from './takeover.ts';

function number(text: string) {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Give a number, such as 3.');
  return Number(text);
}

const program = new Command('npm run soak --')
  .option('--minutes <n>', 'how long to inject faults, on each database', number, 3)
  .option('--seed <n>', 'repeats the choices of an earlier run', number, randomInt(1e6))
  .addOption(new Option('--database <kind>', 'only this one').choices(['embedded', 'postgres']))
  .option('--takeover', 'instead, time how soon a standby takes over')
  .parse();
const { minutes, seed, database, takeover } = program.opts();
const kinds: string[] = database ? [database] : ['embedded', 'postgres'];
if ((takeover || kinds.includes('postgres')) && !postgresInstalled())
  program.error('PostgreSQL is not installed: install it, or soak with --database embedded.');

// A build of its own, which another script cannot replace between two restarts.
const build = resolve(`node_modules/.cache/gatehouse/soak-${process.pid}`);
process.env.TEST_RUN_FOLDER = build;
const removeBuild = () => rm(build, { recursive: true, force: true });

let rig = new Rig();
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => Promise.allSettled([rig.close(), removeBuild()]).then(() => process.exit(1)));

function withRig<T>(work: (rig: Rig) => Promise<T>) {
  rig = new Rig();
  return work(rig).finally(() => rig.close());
}

try {
  if (takeover) {
    for (const signal of ['SIGKILL', 'SIGSTOP'] as const) {
      const { gateway, workers } = await withRig((it) => measureTakeover(it, signal));
      console.log(`After ${signal}: the gateway in ${gateway} s, the workers in ${workers} s`);
    }
  } else {
    for (const kind of kinds) {
      console.log(`Soaking the ${kind} database, with --minutes ${minutes} --seed ${seed}`);
      const options = { database: kind === 'postgres' ? 'cluster' : 'embedded', seed, minutes } as const;
      const report = await withRig((it) => soak(it, options));
      console.log(report);
      if (report.problems.length > 0) process.exitCode = 1;
    }
  }
} finally {
  await removeBuild();
}
