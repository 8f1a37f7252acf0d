import type { Logger } from 'pino';
import { backoffMs, type Clock, SECOND } from './clock.ts';

export interface Loop {
  /** Runs the step now, or again as soon as the present one ends. */
  wake(): void;
  /** Lets the present step finish. */
  stop(): Promise<void>;
}

/** Runs `step` again and again. It gives how long to rest before the next; one that throws is retried. */
export function startLoop(
  app: { clock: Clock; log: Logger },
  name: string,
  step: () => Promise<number>,
): Loop {
  let stopped = false;
  let woken = false;
  let endRest = (): void => {};

  const rest = (ms: number): Promise<void> =>
    new Promise((resolve) => {
      const cancel = app.clock.after(ms, resolve);
      endRest = () => {
        cancel();
        resolve();
      };
    });

  const run = async (): Promise<void> => {
    let failures = 0;
    // The first step must not run before the caller holds the loop.
    await Promise.resolve();
    while (!stopped) {
      woken = false;
      let ms: number;
      try {
        ms = await step();
        failures = 0;
      } catch (err) {
        failures += 1;
        if (failures === 1) app.log.error({ err }, `${name} failed, and will be tried again`);
        ms = backoffMs(failures, 5 * SECOND);
      }
      if (ms > 0 && !woken && !stopped) await rest(ms);
    }
  };
  const running = run();

  return {
    wake() {
      woken = true;
      endRest();
    },
    stop() {
      stopped = true;
      endRest();
      return running;
    },
  };
}
