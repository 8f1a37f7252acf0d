import type { Context } from 'hono';
import { getCookie } from 'hono/cookie';
import { requireLevel } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { resumeSession, type SignedIn } from '../../linking/sessions/sign-in.ts';
import { conflict, Question, Refusal } from '../../platform/errors.ts';
import type { NameOf } from '../../platform/mentions.ts';
import { storable } from '../../platform/text.ts';
import { dropUnseen } from '../../platform/unseen.ts';
import { recordedNames } from '../../players/usernames.ts';
import { STATUSES } from '../api/errors.ts';
import { RateLimiter } from '../api/rate-limit.ts';
import { serveAsset } from './assets/index.ts';
import {
  basePath,
  leaveNotice,
  requireOwnOrigin,
  SECURITY_HEADERS,
  SESSION_COOKIE,
  takeNotice,
} from './browser.ts';
import { confirmScreen } from './confirm.tsx';
import { failureScreen, SignedOut, withUnsent } from './failures.tsx';
import type { Returned } from './kit/context.ts';
import { refusalText } from './kit/text.ts';
import { renderScreen } from './layout.tsx';
import { Repeats } from './repeats.ts';
import { findRoute, type Match, type Outcome, type PublicVisit, type Route } from './route.ts';
import { createStrangerLimit, RETRY_AFTER_SECONDS, type StrangerLimit, tooFast } from './stranger-limit.ts';
import { HIDDEN, readSubmission, Submission } from './submission.ts';

export type Responder = (c: Context) => Promise<Response>;

const DOWNLOAD_RATE = { perSecond: 0.2, burst: 6 };

interface Site {
  app: App;
  routes: readonly Route[];
  limits: Record<'session' | 'download', RateLimiter>;
  limitStranger: StrangerLimit;
  repeats: Repeats;
}

export function createResponder(app: App, routes: readonly Route[]): Responder {
  const limits = {
    session: new RateLimiter(app.clock),
    download: new RateLimiter(app.clock, DOWNLOAD_RATE),
  };
  const site = { app, routes, limits, limitStranger: createStrangerLimit(app), repeats: new Repeats(app) };
  return async (c) => serveAsset(c) ?? new Exchange(site, c).respond();
}

/** One request: who may make it, what it runs, and how the outcome or the refusal is shown. */
class Exchange {
  readonly #site: Site;
  readonly #c: Context;
  #signedIn: SignedIn | undefined;
  /** The page that is shown, which for a form is the one that it was on. */
  #page: URL | undefined;
  #form: Submission | undefined;
  #returned: Returned | undefined;

  constructor(site: Site, c: Context) {
    this.#site = site;
    this.#c = c;
  }

  async respond(): Promise<Response> {
    const c = this.#c;
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) c.header(name, value);
    try {
      const url = new URL(c.req.url);
      const match = await this.#match(url);
      await this.#admit(match.route).catch(async (error: unknown) => {
        // Whoever is refused gets their text back, except in a session's flood, where reading a form costs queries.
        const isFlood = this.#signedIn && isTooFast(error);
        if (match.route.method === 'POST' && !isFlood) await this.#readForm().catch(() => {});
        throw error;
      });
      if (match.route.method === 'POST') return await this.#send(await this.#submit(match, url));
      this.#page = url;
      return await this.#send(await this.#run(match, url));
    } catch (error) {
      const message = error instanceof Refusal ? await refusalText(error, this.#nameOf) : undefined;
      if (isTooFast(error)) c.header('Retry-After', RETRY_AFTER_SECONDS);
      this.#returned = undefined;
      return this.#send(withUnsent(failureScreen(this.#site.app, error, message), this.#form));
    }
  }

  get #nameOf(): NameOf {
    return this.#signedIn ? recordedNames(this.#site.app.db, this.#signedIn.org.id) : async () => undefined;
  }

  async #readForm(maxBytes?: number): Promise<Submission> {
    this.#form = await readSubmission(this.#site.app, this.#c, { nameOf: this.#nameOf, maxBytes });
    return this.#form;
  }

  /** A request for no page, or from another site, counts against a stranger's limit like any other. */
  async #match({ pathname }: URL): Promise<Match> {
    const [{ app, routes }, c] = [this.#site, this.#c];
    try {
      const match = findRoute(routes, c.req.method === 'POST' ? 'POST' : 'GET', pathname);
      if (match.route.method === 'POST') requireOwnOrigin(app, c);
      return match;
    } catch (error) {
      await this.#resumeOrLimit();
      throw error;
    }
  }

  /** The session is looked up first, so that strangers never slow the staff who share their address. */
  async #resumeOrLimit(): Promise<SignedIn | undefined> {
    const secret = getCookie(this.#c, SESSION_COOKIE);
    const signedIn = secret ? await resumeSession(this.#site.app, secret) : undefined;
    if (!signedIn) this.#site.limitStranger(this.#c, 'no session');
    return signedIn;
  }

  /** It comes before an upload is read, so that a stranger cannot make us hold a large file. */
  async #admit({ level, path, downloads }: Route): Promise<void> {
    const { limits, limitStranger } = this.#site;
    if (level === 'public') return limitStranger(this.#c, path.split('/')[1] ?? '');
    this.#signedIn = await this.#resumeOrLimit();
    if (!this.#signedIn) throw new SignedOut();
    if (!limits[downloads ? 'download' : 'session'].take(this.#signedIn.actor.id)) throw tooFast();
    requireLevel(this.#signedIn.level, level);
  }

  #run({ route, params }: Match, url: URL, form = new Submission()): Promise<Outcome> {
    const visit: PublicVisit = {
      app: this.#site.app,
      c: this.#c,
      url,
      param: (name) => params.get(name) ?? '',
      query: (name) => dropUnseen(storable(url.searchParams.get(name) ?? '')).trim() || undefined,
    };
    if (route.level === 'public') return route.run(visit, form);
    if (!this.#signedIn) throw new SignedOut();
    requireLevel(this.#signedIn.level, route.level);
    return route.run({ ...visit, ...this.#signedIn }, form);
  }

  async #submit(match: Match, url: URL): Promise<Outcome> {
    const { app, repeats } = this.#site;
    const form = await this.#readForm(match.route.maxBytes);
    if (this.#signedIn && form.flag(HIDDEN.org) && form.text(HIDDEN.org) !== this.#signedIn.org.id)
      throw conflict('That page belongs to another community than this session, so nothing was done.');
    const from = form.text(HIDDEN.page);
    this.#page = /^\/\w/.test(from) ? new URL(from, url) : undefined;
    if (form.flag(HIDDEN.cancelled)) return (await this.#returnTo({ form })) ?? {};
    try {
      const run = (): Promise<Outcome> => this.#run(match, url, form);
      const [session, hash] = [this.#signedIn?.session, form.hash];
      return await (session && hash ? repeats.once(session, hash, run) : run());
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const message = await refusalText(error, this.#nameOf);
      if (error instanceof Question || error.code === 'confirmation_required')
        return confirmScreen(app, { action: url.pathname, form, refusal: error, message });
      const page = await this.#returnTo({ form, fault: { field: error.field, message, shown: false } });
      if (!page) throw error;
      return { ...page, status: STATUSES[error.code] };
    }
  }

  /** The page that the form was on, to be drawn with what was typed. Undefined if it cannot be shown any more. */
  async #returnTo(returned: Returned): Promise<Outcome | undefined> {
    if (!this.#page) return undefined;
    try {
      const page = await this.#run(findRoute(this.#site.routes, 'GET', this.#page.pathname), this.#page);
      this.#returned = returned;
      return 'title' in page ? page : undefined;
    } catch (error) {
      if (error instanceof Refusal || error instanceof SignedOut) return undefined;
      throw error;
    }
  }

  async #send(outcome: Outcome): Promise<Response> {
    const [{ app }, c] = [this.#site, this.#c];
    if (outcome instanceof Response) return c.newResponse(outcome.body, outcome);
    const url = this.#page ?? new URL(c.req.url);
    if ('title' in outcome) {
      const state = { url, now: app.clock.now(), signedIn: this.#signedIn, returned: this.#returned };
      const html = renderScreen(app, outcome, state, takeNotice(app, c));
      return c.html(html, outcome.status ?? 200);
    }
    if (outcome.notice)
      leaveNotice(app, c, { tone: outcome.warning ? 'warn' : 'good', text: outcome.notice });
    // Two slashes at the start would name another site.
    const back = this.#page ? `${url.pathname.replace(/^\/+/, '/')}${url.search}` : '/app';
    return c.redirect(basePath(app) + (outcome.to ?? back), 303);
  }
}

const isTooFast = (error: unknown): boolean => error instanceof Refusal && error.code === 'rate_limited';
