import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmod, open, realpath, rm } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { makeFolder } from '../platform/disk.ts';
import { errorCode, messageOf, StartupError } from '../platform/errors.ts';
import { type Answerer, answerOn, askOn, reach } from './folder-socket.ts';

export interface FolderLock {
  /** From now on, answers `askHolder`. */
  answer(answerer: Answerer): void;
  release(): Promise<void>;
}

interface Place {
  /** Unique to the folder on this machine. */
  name: string;
  /** The address of the lock's socket, good until `close`. */
  address: string;
  close(): Promise<void>;
}

async function placeOf(folder: string): Promise<Place> {
  const path = await realpath(folder);
  const name = `gatehouse-${createHash('sha256').update(path).digest('hex').slice(0, 32)}`;
  if (process.platform !== 'linux') {
    const address = process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : join(path, 'lock');
    return { name, address, close: async () => {} };
  }
  // A socket's path is limited to about 100 bytes.
  const handle = await open(path, 'r');
  return { name, address: `/proc/self/fd/${handle.fd}/lock`, close: () => handle.close() };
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
  const hold = async (address: string, onCall: (socket: Socket) => void): Promise<void> => {
    const server = createServer(onCall).unref();
    await once(server.listen(address), 'listening');
    undo.push(() => new Promise((resolve) => server.close(resolve)));
  };
  let answerer: Answerer | undefined;

  try {
    await makeFolder(folder);
    const { name, address, close } = await placeOf(folder);
    undo.push(close);
    const isFile = process.platform !== 'win32';
    // An abstract socket is taken atomically, but only the file is seen from another container.
    // Any user can reach an abstract one, so it never answers.
    if (process.platform === 'linux') await hold(`\0${name}`, (socket) => socket.destroy());
    const holder = await reach(address);
    holder?.destroy();
    if (isFile && !holder) await rm(address, { force: true });
    await hold(address, (socket) => (answerer ? answerOn(socket, answerer) : socket.destroy()));
    if (isFile) await chmod(address, 0o600);
  } catch (error) {
    await release();
    throw new StartupError(
      errorCode(error) === 'EADDRINUSE'
        ? `The data folder ${folder} is locked by another running Gatehouse: stop that one, or set DATA_DIR to another folder.`
        : `The data folder ${folder} cannot be used (${messageOf(error)}): set DATA_DIR to a folder that this user can write to.`,
    );
  }
  return {
    answer(given) {
      answerer = given;
    },
    release,
  };
}

/** Asks the process that has locked the folder. Undefined when none has. */
export async function askHolder(folder: string, question: string): Promise<unknown> {
  // If the folder cannot be used, locking it will say why.
  const place = await placeOf(folder).catch(() => undefined);
  try {
    const socket = place && (await reach(place.address));
    return socket && (await askOn(socket, question));
  } finally {
    await place?.close();
  }
}
