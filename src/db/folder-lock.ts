import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, open, realpath, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { errorCode, messageOf, StartupError } from '../core/errors.ts';

export interface FolderLock {
  release(): Promise<void>;
}

/**
 * Keeps a second process out of the folder. The lock is a listening socket, which the kernel closes when
 * its process dies, so a crash cannot leave it stuck.
 */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const undo: (() => Promise<unknown>)[] = [];
  const release = async (): Promise<void> => {
    for (const step of undo.splice(0).reverse()) await step();
  };
  const hold = async (address: string): Promise<void> => {
    const server = await listen(address);
    undo.push(() => new Promise((resolve) => server.close(resolve)));
  };

  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const path = await realpath(folder);
    const name = `gatehouse-${createHash('sha256').update(path).digest('hex').slice(0, 32)}`;
    if (process.platform === 'win32') {
      await hold(`\\\\.\\pipe\\${name}`);
      return { release };
    }
    let file = join(path, 'lock');
    if (process.platform === 'linux') {
      // A named socket is taken atomically, but only the file below is seen from another container.
      await hold(`\0${name}`);
      // A socket's path is limited to about 100 bytes.
      const handle = await open(path, 'r');
      undo.push(() => handle.close());
      file = `/proc/self/fd/${handle.fd}/lock`;
    }
    if (!(await answers(file))) await rm(file, { force: true });
    await hold(file);
    return { release };
  } catch (error) {
    await release();
    throw new StartupError(
      errorCode(error) === 'EADDRINUSE'
        ? `The data folder ${folder} is locked by another running Gatehouse: stop that one, or set DATA_DIR to another folder.`
        : `The data folder ${folder} cannot be used (${messageOf(error)}): set DATA_DIR to a folder that this user can write to.`,
    );
  }
}

async function listen(address: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(address), 'listening');
  return server;
}

async function answers(address: string): Promise<boolean> {
  const socket = connect(address);
  const connected = await once(socket, 'connect').then(
    () => true,
    () => false,
  );
  socket.destroy();
  return connected;
}
