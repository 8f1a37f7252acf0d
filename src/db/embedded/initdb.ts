// A process of its own, which makes a blank database in the empty folder that it is given.
import { MemoryFS, PGlite, type PGliteOptions } from '@electric-sql/pglite';
import { messageOf } from '../../platform/errors.ts';
import { withFolder } from './mount.ts';

const [, folder = ''] = process.argv;

/** PGlite lets initdb write straight into a `MemoryFS`. For any other kind, it holds several copies in memory. */
class DirectFolder extends MemoryFS {
  override async init(...[pglite, options]: Parameters<MemoryFS['init']>): ReturnType<MemoryFS['init']> {
    return super.init(pglite, withFolder(options, folder));
  }
}

/**
 * PGlite makes a second instance for initdb, copies all 128 MB of its memory, and writes that copy back before
 * each step. All but the first 11 MB is unallocated zeros, so leaving that out saves twice as much.
 */
function copyOnlyUsedMemory(): void {
  const create = PGlite.create.bind(PGlite);
  Object.assign(PGlite, {
    async create(options: PGliteOptions): Promise<PGlite> {
      const pglite = await create(options);
      const memory: Uint8Array = Reflect.get(pglite.Module, 'HEAPU8');
      memory.slice = () => {
        const words = new Uint32Array(memory.buffer);
        // Zeroed statics may lie past the last word that is set, and must be reset too.
        const used = words.findLastIndex((word) => word !== 0) * words.BYTES_PER_ELEMENT + 4 * 2 ** 20;
        return new Uint8Array(memory.subarray(0, used));
      };
      return pglite;
    },
  });
}

try {
  copyOnlyUsedMemory();
  const pglite = await PGlite.create({
    fs: new DirectFolder(),
    initDbStartParams: ['-c', 'shared_buffers=4MB'],
  });
  await pglite.close();
  process.exit(0);
} catch (error) {
  console.log(messageOf(error).replace(/\s+/g, ' '));
  process.exit(1);
}
