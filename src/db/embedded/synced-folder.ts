import { closeSync, fstatSync, fsyncSync, openSync } from 'node:fs';
import { MemoryFS } from '@electric-sql/pglite';
import { isFolderSyncUnavailable } from '../../platform/disk.ts';
import { errorCode } from '../../platform/errors.ts';
import { type Runtime, withFolder } from './mount.ts';

/** The parts of Emscripten's `NODEFS` that its types leave out. */
interface NodeFileSystem {
  realPath(node: object): string;
  node_ops: { mknod(parent: object, ...rest: unknown[]): unknown };
  stream_ops: { fsync?(stream: { nfd: number }): 0 };
}

/** A data folder whose syncs reach the disk. PGlite's own answers every fsync with success, and does nothing. */
export class SyncedFolder extends MemoryFS {
  readonly #folder: string;
  readonly #halt: (error: unknown) => never;
  /** PostgreSQL syncs a new table's file but not its folder, which only some file systems then do unasked. */
  readonly #foldersWithNewFiles = new Set<string>();

  constructor(folder: string, halt: (error: unknown) => never) {
    super();
    this.#folder = folder;
    this.#halt = halt;
  }

  override async init(...[pglite, options]: Parameters<MemoryFS['init']>): ReturnType<MemoryFS['init']> {
    return super.init(
      pglite,
      withFolder(options, this.#folder, (runtime) => this.#attach(runtime)),
    );
  }

  #attach({ NODEFS }: Runtime): void {
    const { node_ops: nodes, stream_ops: streams, realPath }: NodeFileSystem = Object(NODEFS);
    const create = nodes.mknod;
    nodes.mknod = (parent, ...rest) => {
      this.#foldersWithNewFiles.add(realPath(parent));
      return create(parent, ...rest);
    };
    streams.fsync = ({ nfd }) => {
      try {
        syncDescriptor(nfd);
        for (const folder of this.#foldersWithNewFiles) syncFolderNow(folder);
        this.#foldersWithNewFiles.clear();
      } catch (error) {
        // The system may drop the unwritten pages and call the next sync a success, so only recovery is safe.
        this.#halt(error);
      }
      return 0;
    };
  }
}

function syncDescriptor(descriptor: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    if (!(isFolderSyncUnavailable(error) && fstatSync(descriptor).isDirectory())) throw error;
  }
}

function syncFolderNow(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // A folder of temporary files may be gone already.
    if (errorCode(error) !== 'ENOENT' && !isFolderSyncUnavailable(error)) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
