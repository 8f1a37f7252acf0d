import type { Context } from 'hono';
import type { Child } from 'hono/jsx';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Level } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import type { SignedIn } from '../../linking/sessions/sign-in.ts';
import { notFound } from '../../platform/errors.ts';
import type { Submission } from './submission.ts';

/** One request for a page or from a form. */
export interface PublicVisit {
  app: App;
  c: Context;
  /** The page's path and query. Its origin means nothing. */
  url: URL;
  /** A `:name` of the route's path. */
  param(name: string): string;
  /** Trimmed, and undefined when empty. */
  query(name: string): string | undefined;
}

export type Visit = PublicVisit & SignedIn;

export interface Screen {
  title: string;
  /** Goes under the title. */
  lead?: Child;
  /** Buttons beside the title. */
  actions?: Child;
  back?: { label: string; href: string };
  /** For a page with no session: whose it is. */
  community?: string;
  /** One column, for a short form or a message. */
  narrow?: boolean;
  status?: ContentfulStatusCode;
  body: Child;
}

export interface Redirect {
  /** A path of ours. Left out, it is the page that the form was on. */
  to?: string;
  /** What was done, shown once on that page. */
  notice?: string;
  /** The notice tells of something that went less well than was meant. */
  warning?: boolean;
}

/** A `Response` is for a download, or a redirect to another site. */
export type Outcome = Screen | Redirect | Response;

export type Route = {
  method: 'GET' | 'POST';
  path: string;
  /** The most that a form may send. */
  maxBytes?: number;
  /** It makes us fetch an address for someone who may have no level, so it has a far lower rate limit. */
  downloads?: boolean;
} & (
  | { level: 'public'; run(visit: PublicVisit, form: Submission): Promise<Outcome> }
  /** `member` admits any session, which includes those who only run a group. Use cases check again. */
  | { level: Level; run(visit: Visit, form: Submission): Promise<Outcome> }
);

export function definePage(path: string, level: Level, run: (visit: Visit) => Promise<Outcome>): Route {
  return { method: 'GET', path, level, run };
}

/** A refusal that `run` throws is shown on the form, and a confirmation or a `Question` as a step of its own. */
export function defineForm(
  path: string,
  level: Level,
  run: (visit: Visit, form: Submission) => Promise<Outcome>,
  options: Pick<Route, 'maxBytes' | 'downloads'> = {},
): Route {
  return { method: 'POST', path, level, run, ...options };
}

export function definePublicPage(path: string, run: (visit: PublicVisit) => Promise<Outcome>): Route {
  return { method: 'GET', path, level: 'public', run };
}

export function definePublicForm(
  path: string,
  run: (visit: PublicVisit, form: Submission) => Promise<Outcome>,
): Route {
  return { method: 'POST', path, level: 'public', run };
}

export interface Match {
  route: Route;
  params: Map<string, string>;
}

/** The first route that fits, so `/app/bans/new` must come before `/app/bans/:number`. */
export function findRoute(routes: readonly Route[], method: Route['method'], path: string): Match {
  const given = path.replace(/\/$/, '').split('/');
  for (const route of routes) {
    const parts = route.path.split('/');
    if (route.method !== method || parts.length !== given.length) continue;
    if (!parts.every((part, at) => (part.startsWith(':') ? given[at] : part === given[at]))) continue;
    const named = parts.flatMap((part, at): [string, string][] =>
      part.startsWith(':') ? [[part.slice(1), decode(given[at] ?? '')]] : [],
    );
    return { route, params: new Map(named) };
  }
  throw noSuchPage();
}

export const noSuchPage = (): Error => notFound('There is no page at this address. Check the link.');

function decode(part: string): string {
  try {
    return decodeURIComponent(part).replaceAll('\0', '');
  } catch {
    throw noSuchPage();
  }
}
