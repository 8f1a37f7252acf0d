import type { App } from './app.ts';

/** Timed work. It runs in one process at a time, and never overlaps itself. */
export interface Sweep {
  name: string;
  /** A cron expression, with seconds. */
  schedule: string;
  /**
   * Finds what is due from the database and the clock, so running it early, late or twice does no harm. Long work
   * gives up when `stopping` is aborted.
   */
  run(app: App, stopping?: AbortSignal): Promise<void>;
}
