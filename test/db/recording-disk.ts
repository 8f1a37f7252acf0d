import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join } from 'node:path';

/** A file or a folder, whatever its name. */
type Inode = number;

/** `on` is what must be synced for the step to be safe: the file for its bytes, and the folder for a name in it. */
type Step =
  | { kind: 'write'; on: Inode; at: number; bytes: Buffer }
  | { kind: 'resize'; on: Inode; size: number }
  | { kind: 'name'; on: Inode; added?: [string, Inode]; removed?: string }
  | { kind: 'sync'; on: Inode };

const SECTOR = 512;
const ROOT = 0;

/** Records all that this thread does to a folder, to show what a power cut at any step could have left of it. */
export class RecordingDisk {
  readonly steps: Step[] = [];
  readonly #root: string;
  readonly #inodes = new Map<string, Inode>();
  readonly #folders = new Set<Inode>([ROOT]);
  readonly #descriptors = new Map<number, Inode>();
  #made = ROOT;

  /** What the folder holds already counts as on the disk, or else as only just written. */
  constructor(root: string, existing: 'synced' | 'unsynced') {
    this.#root = root;
    this.#inodes.set(root, ROOT);
    for (const name of fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()) {
      const path = join(root, name);
      const isFolder = fs.statSync(path).isDirectory();
      const on = this.#create(path, isFolder);
      if (!isFolder) this.steps.push({ kind: 'write', on, at: 0, bytes: fs.readFileSync(path) });
    }
    if (existing === 'synced') for (const on of this.#inodes.values()) this.steps.push({ kind: 'sync', on });
  }

  async during(work: () => Promise<void>) {
    const handle = await fs.promises.open(this.#root);
    await handle.close();
    const stops = this.#watch(Object.getPrototypeOf(handle));
    syncBuiltinESMExports();
    try {
      await work();
    } finally {
      for (const stop of stops) stop();
      syncBuiltinESMExports();
    }
  }

  /** Writes out the folder as of a cut after `count` steps. `survives` decides each unsynced sector and name. */
  cut(count: number, copy: string, survives: () => boolean) {
    const steps = this.steps.slice(0, count);
    const syncedAt = new Map(
      steps.flatMap(({ kind, on }, index) => (kind === 'sync' ? [[on, index] as const] : [])),
    );
    const stepsOn = new Map<Inode, { step: Step; isSafe: boolean }[]>();
    for (const [index, step] of steps.entries()) {
      if (!stepsOn.has(step.on)) stepsOn.set(step.on, []);
      stepsOn.get(step.on)?.push({ step, isSafe: index < (syncedAt.get(step.on) ?? -1) });
    }
    const writeFile = (inode: Inode, path: string) => {
      const file = fs.openSync(path, 'w', 0o600);
      for (const { step, isSafe } of stepsOn.get(inode) ?? []) {
        if (step.kind === 'resize' && (isSafe || survives())) fs.ftruncateSync(file, step.size);
        if (step.kind !== 'write') continue;
        const piece = isSafe ? step.bytes.length : SECTOR;
        for (let at = 0; at < step.bytes.length; at += piece) {
          const bytes = step.bytes.subarray(at, at + piece);
          if (isSafe || survives()) fs.writeSync(file, bytes, 0, bytes.length, step.at + at);
        }
      }
      fs.closeSync(file);
    };
    const writeFolder = (inode: Inode, path: string) => {
      fs.mkdirSync(path, { recursive: true, mode: 0o700 });
      const names = new Map<string, Inode>();
      for (const { step, isSafe } of stepsOn.get(inode) ?? []) {
        if (step.kind !== 'name' || !(isSafe || survives())) continue;
        if (step.removed) names.delete(step.removed);
        if (step.added) names.set(...step.added);
      }
      for (const [name, child] of names)
        (this.#folders.has(child) ? writeFolder : writeFile)(child, join(path, name));
    };
    writeFolder(ROOT, copy);
  }

  #watch(fileHandle: fs.promises.FileHandle) {
    const created = (path: string, isFolder = false) => {
      if (path.startsWith(this.#root) && !this.#inodes.has(path)) this.#create(path, isFolder);
    };
    const opened = (path: string, descriptor: number) => {
      created(path);
      const inode = this.#inodes.get(path);
      if (inode === undefined) this.#descriptors.delete(descriptor);
      else this.#descriptors.set(descriptor, inode);
    };
    const note = (on: Inode | undefined, step: (on: Inode) => Step) => {
      if (on !== undefined) this.steps.push(step(on));
    };
    const synced = (descriptor: number) =>
      note(this.#descriptors.get(descriptor), (on) => ({ kind: 'sync', on }));
    const resized = (inode: Inode | undefined, size: number) =>
      note(inode, (on) => ({ kind: 'resize', on, size }));
    return [
      after(fs, 'openSync', ([path, flags], descriptor) => {
        opened(String(path), descriptor);
        if (flags & fs.constants.O_TRUNC) resized(this.#descriptors.get(descriptor), 0);
      }),
      after(fs, 'writeFileSync', ([path]) => created(String(path))),
      after(fs, 'mkdirSync', ([path]) => created(path, true)),
      after(fs, 'writeSync', ([descriptor, view, offset, , at], length) =>
        note(this.#descriptors.get(descriptor), (on) => {
          const bytes = Buffer.from(new Uint8Array(view.buffer, view.byteOffset + offset, length));
          return { kind: 'write', on, at, bytes };
        }),
      ),
      after(fs, 'ftruncateSync', ([descriptor, size]) => resized(this.#descriptors.get(descriptor), size)),
      after(fs, 'truncateSync', ([path, size]) => resized(this.#inodes.get(path), size)),
      after(fs, 'renameSync', ([from, to]) => this.#rename(from, to)),
      after(fs, 'unlinkSync', ([path]) => this.#remove(path)),
      after(fs, 'rmdirSync', ([path]) => this.#remove(path)),
      after(fs, 'closeSync', ([descriptor]) => this.#descriptors.delete(descriptor)),
      after(fs, 'fsyncSync', ([descriptor]) => synced(descriptor)),
      after(fs.promises, 'rm', ([path]) => this.#remove(path)),
      after(fs.promises, 'open', ([path], handle) => opened(path, handle.fd)),
      after(fileHandle, 'sync', (_, __, handle) => synced(handle.fd)),
    ];
  }

  #create(path: string, isFolder: boolean) {
    const inode = ++this.#made;
    if (isFolder) this.#folders.add(inode);
    this.#inodes.set(path, inode);
    this.steps.push({ kind: 'name', on: this.#folderOf(path), added: [basename(path), inode] });
    return inode;
  }

  #remove(path: string) {
    if (this.#inodes.delete(path))
      this.steps.push({ kind: 'name', on: this.#folderOf(path), removed: basename(path) });
  }

  #rename(from: string, to: string) {
    const inode = this.#inodes.get(from);
    if (inode === undefined) return;
    // Within one folder, a rename happens whole or not at all.
    const removed = dirname(from) === dirname(to) ? basename(from) : undefined;
    this.steps.push({ kind: 'name', on: this.#folderOf(to), added: [basename(to), inode], removed });
    if (removed) this.#inodes.delete(from);
    else this.#remove(from);
    this.#inodes.set(to, inode);
  }

  #folderOf(path: string) {
    return this.#inodes.get(dirname(path)) ?? ROOT;
  }
}

// biome-ignore lint/suspicious/noExplicitAny: the methods of `fs` have many signatures each.
type Untyped = any;

/** Calls back each time that a method has succeeded. Gives the function that stops that. */
export function after(
  owner: Untyped,
  method: string,
  listener: (args: Untyped[], result: Untyped, self: Untyped) => unknown,
) {
  const real = owner[method];
  owner[method] = function (this: unknown, ...args: unknown[]) {
    const done = (result: unknown) => {
      listener(args, result, this);
      return result;
    };
    const result = real.apply(this, args);
    return result instanceof Promise ? result.then(done) : done(result);
  };
  return () => {
    owner[method] = real;
  };
}
