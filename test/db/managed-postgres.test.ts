import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { sql } from 'kysely';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { migrate } from '../../src/db/migrate.ts';
import { openPostgres } from '../../src/db/postgres.ts';
import { type Cluster, postgresInstalled, startCluster } from '../support/postgres-cluster.ts';
import { freePort } from '../support/process.ts';

const PGBOUNCER = ['/usr/sbin/pgbouncer', '/usr/bin/pgbouncer'].find(existsSync) ?? '';
/** Like many a managed server, it lets one user in with TLS only. Another may not use it. */
const ACCESS = 'hostssl all managed all trust\nhostnossl all plain all trust\nhost all postgres all trust\n';

let cluster: Cluster;
let folder: string;

async function makeCertificate(name: string) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost';
  const files = ['-keyout', `${name}.key`, '-out', `${name}.crt`];
  await promisify(execFile)('openssl', [...request.split(' '), ...files], { cwd: folder });
}

async function turnTlsOn() {
  const client = new pg.Client(cluster.url);
  await client.connect();
  const data = (await client.query('show data_directory')).rows[0].data_directory;
  await client.query('create user managed; create user plain');
  // The server writes these itself, as it reads only a key that is its own.
  for (const name of ['server.key', 'server.crt']) {
    const lines = (await readFile(join(folder, name), 'utf8')).trim().split('\n');
    const values = lines.map((line) => `('${line}')`).join();
    await client.query(`copy (values ${values}) to '${data}/${name}'`);
    await chmod(join(data, name), 0o600);
  }
  await client.query('alter system set ssl = on');
  await client.query("alter system set datestyle = 'German'");
  await client.end();
  await writeFile(join(data, 'pg_hba.conf'), ACCESS);
  await cluster.stop();
  await cluster.start();
}

async function open(url: string) {
  const database = await openPostgres(url);
  onTestFinished(database.close);
  return database;
}

async function isEncrypted(user: string, query: string, host = '127.0.0.1') {
  const { db, close } = await openPostgres(
    `postgres://${user}@${host}:${new URL(cluster.url).port}/postgres?${query}`,
  );
  const { rows } = await sql<{ ssl: boolean }>`select ssl from pg_stat_ssl where pid = pg_backend_pid()`
    .execute(db)
    .finally(close);
  return rows[0]?.ssl;
}

async function startBouncer(...settings: string[]) {
  const port = await freePort();
  const file = join(folder, `${port}.ini`);
  await writeFile(
    file,
    [
      '[databases]',
      `postgres = host=127.0.0.1 port=${new URL(cluster.url).port} user=postgres`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = any',
      ...settings,
    ].join('\n'),
  );
  // It refuses to run as root.
  const bouncer = spawn(PGBOUNCER, [...(process.getuid?.() === 0 ? ['-u', 'nobody'] : []), file]);
  const exited = once(bouncer, 'exit');
  onTestFinished(async () => void (bouncer.kill('SIGKILL') && (await exited)));
  let log = '';
  bouncer.stderr.on('data', (text) => {
    log += text;
  });
  await expect.poll(() => log).toContain('process up');
  return `postgres://postgres@127.0.0.1:${port}/postgres`;
}

describe.runIf(postgresInstalled())('a managed PostgreSQL', () => {
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'gatehouse-managed-'));
    await chmod(folder, 0o755);
    await Promise.all(['server', 'stranger'].map(makeCertificate));
    cluster = await startCluster();
    await turnTlsOn();
  });
  afterAll(async () => {
    await cluster?.remove();
    await rm(folder, { recursive: true, force: true });
  });

  it.each([
    ['managed', 'sslmode=require', true],
    ['managed', 'sslmode=require&channel_binding=require', true],
    ['managed', 'sslmode=prefer', true],
    ['managed', 'sslmode=allow', true],
    ['managed', 'sslmode=no-verify', true],
    ['managed', 'ssl=true', true],
    ['managed', '', true],
    ['plain', '', false],
    ['postgres', 'sslmode=allow', false],
    ['postgres', 'sslmode=disable', false],
  ])('with a self-signed certificate lets %s in at ?%s', async (user, query, encrypted) => {
    expect(await isEncrypted(user, query)).toBe(encrypted);
  });

  it('has its certificate checked when the address asks for that', async () => {
    const [ours, strangers] = ['server', 'stranger'].map((name) => `sslrootcert=${join(folder, name)}.crt`);
    expect(await isEncrypted('managed', `sslmode=verify-ca&${ours}`)).toBe(true);
    expect(await isEncrypted('managed', `sslmode=verify-full&${ours}`, 'localhost')).toBe(true);
    for (const query of [
      'sslmode=verify-full',
      'sslmode=verify-ca',
      'sslrootcert=system',
      `sslmode=verify-full&${ours}`,
      `sslmode=verify-ca&${strangers}`,
      `sslmode=require&${strangers}`,
    ])
      await expect(isEncrypted('postgres', query), query).rejects.toThrow(/CA file with sslrootcert=/);
    await expect(isEncrypted('plain', 'sslmode=require')).rejects.toThrow(/no pg_hba.conf entry/);
    await expect(isEncrypted('managed', 'sslmode=requir')).rejects.toThrow(
      /sslmode that PostgreSQL does not know/,
    );
    await expect(isEncrypted('managed', 'sslmode=require&sslrootcert=/none')).rejects.toThrow(
      /sslrootcert file/,
    );
  });

  it('gives dates, whatever style it prints them in', async () => {
    const { db } = await open(cluster.url);
    const at = new Date('2030-04-03T00:00:00Z');
    expect((await sql`select ${at}::timestamptz as at`.execute(db)).rows).toEqual([{ at }]);
  });

  it.runIf(PGBOUNCER)(
    'works through PgBouncer in session mode, with its locks, signals and timeouts',
    async () => {
      const url = await startBouncer('pool_mode = session');
      const [first, second] = [await open(url), await open(url)];
      await migrate(first.db);
      expect([await first.leases.acquire('job'), await second.leases.acquire('job')]).toEqual([true, false]);
      const heard = new Promise((resolve) => second.peers.listen(resolve));
      await first.peers.tell(first.db, 'changed');
      expect(await heard).toBe('changed');
      const { rows } =
        await sql`select current_setting('idle_in_transaction_session_timeout') as after`.execute(first.db);
      expect(rows).toEqual([{ after: '15s' }]);
      await expect(openPostgres(`${url}?sslmode=require`)).rejects.toThrow(/turn TLS on/);
    },
  );

  it.runIf(PGBOUNCER).each([
    ['transaction', 0],
    ['transaction', 1],
    ['statement', 0],
  ])('names %s mode as the cause (round robin %i)', async (mode, roundRobin) => {
    const url = await startBouncer(`pool_mode = ${mode}`, `server_round_robin = ${roundRobin}`);
    // A pooler that is in use has several sessions to choose from.
    const others = new pg.Pool({ connectionString: url });
    await Promise.all([1, 2, 3].map(() => others.query('select pg_sleep(0.1)')));
    await others.end();
    await expect(openPostgres(url)).rejects.toThrow(/transaction mode.*pool_mode to session/);
  });
});
