#!/usr/bin/env node
import { setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import { Command, Option } from 'commander';
import { OPTION_CHOICES, OPTION_HELP } from '../src/formats/read/options.ts';
import { StartupError } from '../src/platform/errors.ts';
import { keepHeapSmall, keepTicksFast } from '../src/platform/heap.ts';

keepHeapSmall();
keepTicksFast();

// Node gives up on each of a host's addresses after 250 ms, which is less than a round trip across the world.
setDefaultAutoSelectFamilyAttemptTimeout(2_000);

// Each command loads only its own code, so that `inspect` and `--help` start quickly.
const program = new Command('gatehouse').description(
  "One ban list and one whitelist for all of a community's game servers, run from Discord.",
);

program
  .command('start')
  .description('run the bot')
  .action(async () => (await import('./start.ts')).start());

program
  .command('doctor')
  .description('check the settings, database, Discord and game servers, and say how to mend what is wrong')
  .action(async () => {
    process.exitCode = await (await import('./doctor/index.ts')).doctor();
  });

program
  .command('backup')
  .description('write the whole database to a new file, even while the bot runs')
  .argument('<file>')
  .action(async (file: string) => (await import('./backup.ts')).backup(file));

program
  .command('restore')
  .description('load a backup into an empty database')
  .argument('<file>')
  .action(async (file: string) => (await import('./restore.ts')).restore(file));

program
  .command('migrate')
  .description('bring the database up to date, which start also does')
  .action(async () => (await import('./migrate.ts')).migrateOnly());

const inspect = program
  .command('inspect')
  .description('print, as JSON, what an import would read from a file')
  .argument('<file>')
  .option('--explain', 'also print what became of each entry and column')
  .action(async (file: string, options) => {
    process.exitCode = await (await import('./inspect.ts')).inspectFile(file, options);
  });
for (const [name, help] of Object.entries(OPTION_HELP)) {
  const option = new Option(`--${name} <value>`, help);
  const choices = Object.entries(OPTION_CHOICES).find(([each]) => each === name)?.[1];
  inspect.addOption(choices ? option.choices(choices) : option);
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? error.message : error);
  process.exitCode = 1;
}
// A library's leftover timer must not keep a finished command alive.
process.stdout.write('', () => process.exit());
