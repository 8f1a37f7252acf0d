import type { Context } from 'hono';
import type { App } from '../../db/app.ts';
import { Refusal } from '../../platform/errors.ts';
import { RateLimiter } from '../api/rate-limit.ts';
import { callerNetwork } from './browser.ts';

const RATE = { perSecond: 2, burst: 60 };

export const tooFast = (): Refusal =>
  new Refusal('rate_limited', 'That is too many requests at once. Wait a few seconds, then try again.');

export const RETRY_AFTER_SECONDS = '5';

/** Throws if the caller's address is too fast. Each section counts apart, so a flood of one leaves the others open. */
export type StrangerLimit = (c: Context, section: string) => void;

export function createStrangerLimit(app: App): StrangerLimit {
  const limiter = new RateLimiter(app.clock, RATE);
  return (c, section) => {
    if (!limiter.take(`${section} ${callerNetwork(app, c)}`)) throw tooFast();
  };
}
