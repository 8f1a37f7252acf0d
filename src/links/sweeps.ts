import type { Sweep } from '../core/sweep.ts';
import { forgetOldAddresses } from './sightings.ts';

export const linkSweeps: Sweep[] = [
  { name: 'old addresses', schedule: '30 7 * * * *', run: forgetOldAddresses },
];
