import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/**
 * Code that runs a file of this folder in another thread or process. Run from source, as in the tests, that one
 * needs a TypeScript loader of its own.
 */
export function codeToRun(name: 'worker' | 'initdb'): string {
  const fromSource = import.meta.url.endsWith('.ts');
  const file = JSON.stringify(new URL(`${name}.${fromSource ? 'ts' : 'js'}`, import.meta.url).href);
  if (!fromSource) return `import(${file})`;
  const manifest = pathToFileURL(createRequire(import.meta.url).resolve('tsx/package.json'));
  const loader = JSON.stringify(new URL('dist/esm/api/index.mjs', manifest).href);
  return `import(${loader}).then(({ register }) => (register(), import(${file})))`;
}
