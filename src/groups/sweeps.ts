import type { Sweep } from '../core/sweep.ts';

export const groupSweeps: Sweep[] = [];
