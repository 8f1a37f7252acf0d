import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';

const ROOT = resolve(import.meta.dirname, '../..');
const PATIENCE_MS = 60_000;
/** Nothing listens on port 9, so a process that is given no stand-in stays on loopback. */
const DEFAULTS = {
  HTTP_HOST: '127.0.0.1',
  HTTP_PORT: '0',
  DISCORD_API_URL: 'http://127.0.0.1:9',
  STEAM_COMMUNITY_URL: 'http://127.0.0.1:9',
  MOJANG_API_URL: 'http://127.0.0.1:9',
};

export type Env = Record<string, string | undefined>;

let building: Promise<string> | undefined;

/** The CLI, compiled from the present source when a run first asks. `TEST_CLI` names an installed one instead. */
export function builtCli() {
  building ??= process.env.TEST_CLI ? Promise.resolve(process.env.TEST_CLI) : build();
  return building;
}

async function build() {
  const run = process.env.TEST_RUN_FOLDER ?? join(ROOT, 'node_modules/.cache/gatehouse/script');
  const folder = join(run, 'dist');
  // Outside vitest, the build that an earlier script left may be out of date.
  if (!process.env.TEST_RUN_FOLDER) await rm(run, { recursive: true, force: true });
  if (!existsSync(folder)) {
    await mkdir(run, { recursive: true });
    const draft = await mkdtemp(join(run, 'building-'));
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
    await promisify(execFile)(process.execPath, [compiler, '--noCheck', '--outDir', draft], { cwd: ROOT });
    await writeFile(join(draft, 'package.json'), '{ "type": "module" }');
    await rename(draft, folder).catch((error) => {
      // Another test file may have finished the same build first.
      if (!existsSync(folder)) throw error;
    });
  }
  return join(folder, 'bin/gatehouse.js');
}

/** A loopback port on which nothing listens. Prefer `HTTP_PORT=0` and `running()` where any port will do. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

export interface LaunchOptions {
  /** By default a temporary folder, which goes when the process does. */
  cwd?: string;
  nodeArgs?: string[];
}

/** The built product as a child process, with none of this process's environment. */
export class Gatehouse {
  /** Standard output and error, in the order that they came. */
  output = '';
  stderr = '';
  /** The exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>;
  readonly #child: ChildProcess;
  #ended = false;

  static async launch(args: string[], env: Env, options: LaunchOptions = {}) {
    const cli = await builtCli();
    const cwd = options.cwd ?? (await mkdtemp(join(tmpdir(), 'gatehouse-cwd-')));
    const child = spawn(process.execPath, [...(options.nodeArgs ?? []), cli, ...args], {
      cwd,
      env: { ...DEFAULTS, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    return new Gatehouse(child, options.cwd ? undefined : cwd);
  }

  private constructor(child: ChildProcess, temporary: string | undefined) {
    this.#child = child;
    child.stdout?.setEncoding('utf8').on('data', (text) => {
      this.output += text;
    });
    child.stderr?.setEncoding('utf8').on('data', (text) => {
      this.output += text;
      this.stderr += text;
    });
    this.exited = once(child, 'close').then(async ([code, signal]) => {
      this.#ended = true;
      if (temporary) await rm(temporary, { recursive: true, force: true });
      return code ?? signal;
    });
  }

  get pid() {
    return this.#child.pid;
  }

  get logs(): { level: number; msg: string }[] {
    const whole = this.output.split('\n').slice(0, -1);
    return whole.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  /** Waits until it has printed this. Throws, with all that it printed, if it ends or takes a minute. */
  async printed(pattern: RegExp) {
    const deadline = performance.now() + PATIENCE_MS;
    for (;;) {
      const match = pattern.exec(this.output);
      if (match) return match;
      if (this.#ended || performance.now() > deadline)
        throw new Error(`Gatehouse never printed ${pattern}:\n${this.output}`);
      await delay(20);
    }
  }

  /** Waits until it has started, and gives the address at which it serves HTTP. */
  async running() {
    const [, port] = await this.printed(/Gatehouse is running on port (\d+)/);
    return `http://127.0.0.1:${port}`;
  }

  kill() {
    this.#child.kill('SIGKILL');
    return this.exited;
  }

  /** SIGSTOP freezes it, as if its machine had vanished, and SIGCONT wakes it. */
  signal(signal: NodeJS.Signals) {
    this.#child.kill(signal);
  }

  terminate() {
    this.#child.kill('SIGTERM');
    return this.exited;
  }
}
