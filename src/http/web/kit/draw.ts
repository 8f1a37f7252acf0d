import { type Child, jsx } from 'hono/jsx';
import { PageContext, type PageState } from './context.ts';

/**
 * Hono looks for `AsyncLocalStorage` once, at its first drawing. On Node 20 and 22, using that slows every promise
 * in the process from then on. Our components never wait, so they do not need it, and it is hidden for that look.
 */
function keepHonoSynchronous(): void {
  const { getBuiltinModule } = process;
  Object.assign(process, { getBuiltinModule: undefined });
  try {
    void jsx('p', {}).toString();
  } finally {
    Object.assign(process, { getBuiltinModule });
  }
}
keepHonoSynchronous();

/** The HTML of some components, which can ask for the page's state. */
export function draw(content: Child, state: PageState): string {
  const html = jsx(PageContext.Provider, { value: state, children: content }).toString();
  if (html instanceof Promise) throw new Error('A component waited: read what it needs before drawing it.');
  return String(html);
}
