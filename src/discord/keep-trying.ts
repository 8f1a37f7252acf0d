import type { App } from '../db/app.ts';
import { backoffMs, DAY, HOUR, MINUTE } from '../platform/clock.ts';
import { startLoop } from '../platform/loop.ts';
import { isRefusal, retryAfterMs } from './errors.ts';

/**
 * Repeats a request to Discord in the background until it works or `ended` is aborted. Resolves after the
 * first try, however that went. `failure` is logged, and says what it means that the request has not worked.
 */
export function keepTrying(
  app: App,
  ended: AbortSignal,
  failure: string,
  work: () => Promise<unknown>,
): Promise<void> {
  return new Promise((tried) => {
    if (ended.aborted) return tried();
    let failures = 0;
    const loop = startLoop(app, failure, async () => {
      try {
        await work();
        void loop.stop();
        return DAY;
      } catch (err) {
        failures += 1;
        if (failures === 1 && !ended.aborted) app.log.warn({ err }, `${failure}. It will be tried again`);
        return isRefusal(err) ? HOUR : Math.max(retryAfterMs(err), backoffMs(failures, 5 * MINUTE));
      } finally {
        tried();
      }
    });
    ended.addEventListener('abort', () => void loop.stop().then(tried), { once: true });
  });
}
