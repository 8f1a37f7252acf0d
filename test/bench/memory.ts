import { readFileSync } from 'node:fs';

// Only Linux says these things of another process. A process that has ended gives nothing.
function readProc(path: string) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** The most that it has held, in megabytes. */
export function peakOf(pid: number | string | undefined) {
  return Number(/VmHWM:\s+(\d+)/.exec(readProc(`${pid}/status`))?.[1]) / 1_024;
}

/** The most that a process and its children held together during the work, counting each at its own peak so far. */
export async function peakWithChildren(pid: number | undefined, work: () => Promise<unknown>) {
  let peak = 0;
  const sample = () => {
    const children = readProc(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
    const theirs = children.reduce((sum, child) => sum + (peakOf(child) || 0), 0);
    peak = Math.max(peak, peakOf(pid) + theirs);
  };
  const timer = setInterval(sample, 10);
  await work().finally(() => clearInterval(timer));
  sample();
  return peak;
}
