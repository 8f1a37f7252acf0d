import type { Sweep } from '../db/sweep.ts';
import { nameRemainingPlayers } from './import/names.ts';
import { dropOldPreviews } from './import/records.ts';

export const transferSweeps: Sweep[] = [
  { name: 'old import previews', schedule: '50 11 * * * *', run: dropOldPreviews },
  { name: 'imported names', schedule: '*/15 * * * * *', run: nameRemainingPlayers },
];
