import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { App } from '../../db/app.ts';
import { DATABASE_DOWN, isDatabaseOutage } from '../../db/outage.ts';
import { Refusal, type RefusalCode } from '../../platform/errors.ts';
import { STATUSES } from '../api/errors.ts';
import { Card, Prose } from './kit/blocks.tsx';
import type { Screen } from './route.ts';
import { HIDDEN, type Submission } from './submission.ts';
import { Unsent } from './unsent.tsx';

export class SignedOut extends Error {}

const TITLES: Partial<Record<RefusalCode, string>> = {
  forbidden: 'Not allowed',
  not_found: 'Not found',
  rate_limited: 'Slow down',
  unavailable: 'Not available just now',
};

/** A page that says one thing. */
export function messageScreen(title: string, text: string, status: ContentfulStatusCode = 200): Screen {
  const body = (
    <Card>
      <Prose text={text} />
    </Card>
  );
  return { title, status, narrow: true, body };
}

/** Adds what was typed, if one of our forms led to the screen. */
export function withUnsent(screen: Screen, form: Submission | undefined): Screen {
  return form?.flag(HIDDEN.form) ? { ...screen, body: [screen.body, <Unsent form={form} />] } : screen;
}

/** `message` is a refusal's, with names for its mentions. */
export function failureScreen(app: App, error: unknown, message = ''): Screen {
  if (error instanceof SignedOut) {
    const text = "Run /dashboard in your community's Discord server. It gives you a link that signs you in.";
    return messageScreen('Sign in from Discord', text, 401);
  }
  if (error instanceof Refusal)
    return messageScreen(TITLES[error.code] ?? 'Nothing was done', message, STATUSES[error.code]);
  if (isDatabaseOutage(error)) return messageScreen('Not available just now', DATABASE_DOWN, 503);
  const reference = crypto.randomUUID().slice(0, 8);
  app.log.error({ err: error, reference }, 'A page failed');
  const text = `It was a fault on our side. Give whoever runs the bot the reference ${reference}.`;
  return messageScreen('Something went wrong', text, 500);
}
