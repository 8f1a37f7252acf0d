import { Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { App } from '../../db/app.ts';
import { formatIdentifier } from '../../identifiers/parse.ts';
import type { LinkResult } from '../../linking/link.ts';
import { finishSteamSignIn, SIGN_IN_PATH, startSteamSignIn } from '../../linking/steam-sign-in.ts';
import { Refusal, type RefusalCode } from '../../platform/errors.ts';
import { listOf } from '../../platform/text.ts';
import { PAGE_HEADERS, type ResultPage, renderPage } from './page.ts';
import { createStrangerLimit, RETRY_AFTER_SECONDS } from './stranger-limit.ts';

const STATUSES: Partial<Record<RefusalCode, ContentfulStatusCode>> = {
  not_found: 404,
  conflict: 409,
  rate_limited: 429,
  unavailable: 503,
};

export function linkPages(app: App): Hono {
  const limitStranger = createStrangerLimit(app);
  return new Hono()
    .use(`${SIGN_IN_PATH}/*`, (c, next) => {
      for (const [name, value] of Object.entries(PAGE_HEADERS)) c.header(name, value);
      limitStranger(c, SIGN_IN_PATH);
      return next();
    })
    .get(`${SIGN_IN_PATH}/:token`, async (c) => c.redirect(await startSteamSignIn(app, c.req.param('token'))))
    .get(`${SIGN_IN_PATH}/:token/done`, async (c) => {
      const linked = await finishSteamSignIn(app, c.req.param('token'), new URL(c.req.url).searchParams);
      return c.html(renderPage(linkedPage(linked)));
    })
    .onError((error, c) => {
      if (!(error instanceof Refusal)) throw error;
      if (error.code === 'rate_limited') c.header('Retry-After', RETRY_AFTER_SECONDS);
      const title = error.code === 'not_found' ? 'This link no longer works' : 'Nothing was linked';
      return c.html(
        renderPage({ good: false, title, paragraphs: [error.message] }),
        STATUSES[error.code] ?? 400,
      );
    });
}

function linkedPage({ org, id, username, replaced, bans }: LinkResult & { username: string }): ResultPage {
  return {
    good: true,
    title: 'Your Steam account is linked',
    facts: [
      ['Discord account', username],
      ['Steam ID', id.value],
      ['Community', org.name],
    ],
    paragraphs: [
      ...(replaced.length > 0 ? [`It takes the place of ${listOf(replaced.map(formatIdentifier))}.`] : []),
      bans.length > 0
        ? 'You have a ban here, and linking grants you nothing where it holds. In Discord, /me shows it and lets you appeal.'
        : 'You can close this page. In Discord, /me shows where you are whitelisted.',
      'Not your Discord account? Then somebody sent you their link: tell the staff.',
    ],
  };
}
