import type { Sweep } from '../../db/sweep.ts';
import { refreshDueImports } from './refresh.ts';

export const remoteSweeps: Sweep[] = [
  { name: 'remote imports', schedule: '*/10 * * * * *', run: refreshDueImports },
];
