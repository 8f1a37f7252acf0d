import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './process.ts';

const exec = promisify(execFile);
const DEBIAN_FOLDER = '/usr/lib/postgresql';
/** PostgreSQL refuses to run as root. */
const AS_ROOT = process.getuid?.() === 0;

function programsFolder() {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [];
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a));
  return [
    ...(process.env.PATH ?? '').split(delimiter),
    ...newestFirst.map((version) => join(DEBIAN_FOLDER, version, 'bin')),
  ].find((folder) => existsSync(join(folder, 'initdb')) && existsSync(join(folder, 'pg_ctl')));
}

export const postgresInstalled = () => programsFolder() !== undefined;

/** A throwaway PostgreSQL with default settings, on loopback, which its owner may stop and start. */
export async function startCluster() {
  const programs = programsFolder();
  if (!programs) throw new Error('PostgreSQL is not installed: install it, or put its initdb on the PATH.');
  const folder = await mkdtemp(join(tmpdir(), 'gatehouse-cluster-'));
  const port = await freePort();
  const run = async (program: string, ...args: string[]) => {
    const command = [join(programs, program), '-D', join(folder, 'data'), ...args];
    const [file = '', ...rest] = AS_ROOT ? ['runuser', '-u', 'postgres', '--', ...command] : command;
    await exec(file, rest, { cwd: folder });
  };
  const isRunning = () => existsSync(join(folder, 'data/postmaster.pid'));

  const cluster = {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    async start() {
      const options = `-p ${port} -k ${folder} -c listen_addresses=127.0.0.1`;
      if (!isRunning()) await run('pg_ctl', '-l', join(folder, 'log'), '-w', '-o', options, 'start');
    },
    /** `immediate` is a crash, from which the next start recovers. */
    async stop(mode: 'fast' | 'immediate' = 'fast') {
      if (isRunning()) await run('pg_ctl', '-m', mode, '-w', 'stop');
    },
    async remove() {
      await cluster.stop('immediate');
      await rm(folder, { recursive: true, force: true });
    },
  };
  try {
    if (AS_ROOT) await exec('chown', ['postgres', folder]);
    await run('initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync');
    await cluster.start();
  } catch (error) {
    await cluster.remove();
    throw error;
  }
  return cluster;
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;
