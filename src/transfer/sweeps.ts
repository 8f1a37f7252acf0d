import type { Sweep } from '../core/sweep.ts';

export const transferSweeps: Sweep[] = [];
