import type { Clock } from '../../src/platform/clock.ts';

/** Runs at the real pace, and can be moved forward, which fires the timers that it passes. */
export class TestClock implements Clock {
  #offsetMs = 0;
  readonly #timers = new Set<{ at: number; fire: () => void; handle?: NodeJS.Timeout }>();

  now = () => new Date(Date.now() + this.#offsetMs);

  after(ms: number, callback: () => void) {
    const cancel = () => {
      clearTimeout(timer.handle);
      this.#timers.delete(timer);
    };
    const fire = () => {
      cancel();
      callback();
    };
    const timer = { at: this.now().getTime() + ms, fire, handle: setTimeout(fire, ms) };
    this.#timers.add(timer);
    return cancel;
  }

  advance(ms: number) {
    this.#offsetMs += ms;
    for (const timer of this.#timers) {
      clearTimeout(timer.handle);
      timer.handle = setTimeout(timer.fire, timer.at - this.now().getTime());
    }
  }
}
