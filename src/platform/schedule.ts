import cron from 'node-cron';

/**
 * Calls `work` at the times that a cron expression names in UTC, until the function that it gives is called.
 *
 * node-cron only works out those times. Its own timer reads the machine's local time whatever zone it is
 * given, so it runs nothing in the hour that is repeated when the clocks go back. It also skips a run that
 * is over a second late, which for an hourly job on a busy machine loses the hour.
 */
export function repeatOn(expression: string, work: () => void): () => void {
  const times = cron.createTask(expression, work, { timezone: 'UTC' });
  let timer: NodeJS.Timeout;
  const waitForNext = (after: number): void => {
    // A timer can fire a moment early, when the time that it was set for is still the next.
    const [first, second] = times.getNextRuns(2).map(Number);
    const next = (first === after ? second : first) ?? Date.now();
    timer = setTimeout(() => {
      waitForNext(next);
      work();
    }, next - Date.now());
  };
  waitForNext(0);
  return () => {
    clearTimeout(timer);
    void times.destroy();
  };
}
