// Preloaded into every thread of the bot. While DATA_DIR/fault holds EIO, syncs fail, and with ENOSPC, writes.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const marker = `${process.env.DATA_DIR}/fault`;
if (!require('node:worker_threads').isMainThread) {
  for (const [method, code] of [
    ['fsyncSync', 'EIO'],
    ['writeSync', 'ENOSPC'],
  ]) {
    const real = fs[method];
    fs[method] = (...args) => {
      if (fs.existsSync(marker) && fs.readFileSync(marker, 'utf8') === code)
        throw Object.assign(new Error(`${code}: the disk has failed`), { code });
      return real(...args);
    };
  }
  syncBuiltinESMExports();
}
