import { createHash } from 'node:crypto';
import type { Context } from 'hono';
import { ICONS } from '../kit/icons.tsx';
import { BASE_STYLE } from './base-style.ts';
import { KIT_STYLE } from './kit-style.ts';
import { PAGE_STYLE } from './page-style.ts';
import { SCRIPT } from './script.ts';

// The assets are strings in modules, so that `tsc` alone puts them in the package.

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path fill="#4468d8" d="${ICONS.gate}"/></svg>`;

/** Its path holds its hash, so a browser may keep it for good. */
function asset(extension: string, type: string, text: string) {
  const hash = createHash('sha256').update(text).digest('hex').slice(0, 12);
  return { path: `/app/assets/${hash}.${extension}`, type, text };
}

const style = asset('css', 'text/css', BASE_STYLE + KIT_STYLE + PAGE_STYLE);
const script = asset('js', 'text/javascript', SCRIPT);
const icon = asset('svg', 'image/svg+xml', ICON);

export const ASSET_PATHS = { style: style.path, script: script.path, icon: icon.path };

export function serveAsset(c: Context): Response | undefined {
  const found = [style, script, icon].find(({ path }) => path === c.req.path);
  return (
    found &&
    c.body(found.text, 200, {
      'Content-Type': `${found.type}; charset=utf-8`,
      'Cache-Control': 'public, max-age=31536000, immutable',
      'X-Content-Type-Options': 'nosniff',
    })
  );
}
