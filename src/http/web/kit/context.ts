import { createContext, useContext } from 'hono/jsx';
import { atLeast, type Level } from '../../../access/levels.ts';
import type { SignedIn } from '../../../linking/sessions/sign-in.ts';
import type { Submission } from '../submission.ts';

/** A form that came back unfinished, to be shown again as it was typed. */
export interface Returned {
  form: Submission;
  /** Set by the form when it is drawn. Otherwise the page shows what was typed. */
  drawn?: boolean;
  /** `shown` is set by the field or form that shows it. Otherwise the page does. */
  fault?: { field: string | undefined; message: string; shown: boolean };
}

/** What any component may know of the page that it is on. */
export interface PageState {
  url: URL;
  now: Date;
  signedIn: SignedIn | undefined;
  returned: Returned | undefined;
}

export const PageContext = createContext<PageState | undefined>(undefined);

export function usePage(): PageState {
  const state = useContext(PageContext);
  if (!state) throw new Error('A component was drawn outside a page');
  return state;
}

/** Whether to offer something that needs this level. It guards nothing: the use case does. */
export function useLevel(needed: Level): boolean {
  return atLeast(usePage().signedIn?.level ?? 'member', needed);
}

/** The page's address with these query values changed. Undefined removes one. */
export function withQuery(url: URL, changes: Record<string, string | string[] | undefined>): string {
  const query = new URLSearchParams(url.search);
  for (const [name, values = []] of Object.entries(changes)) {
    query.delete(name);
    for (const value of [values].flat()) query.append(name, value);
  }
  return query.size > 0 ? `${url.pathname}?${query}` : url.pathname;
}
