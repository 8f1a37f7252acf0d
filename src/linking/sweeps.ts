import type { Sweep } from '../db/sweep.ts';
import { dropOldChallenges } from './challenges.ts';
import { finishForgetting } from './forget/scrub-bans.ts';
import { dropLapsedSessions } from './sessions/manage.ts';
import { forgetOldAddresses } from './sightings.ts';

export const linkSweeps: Sweep[] = [
  { name: 'old addresses', schedule: '30 7 * * * *', run: forgetOldAddresses },
  { name: 'old link codes', schedule: '40 7 * * * *', run: dropOldChallenges },
  { name: 'lapsed dashboard sessions', schedule: '45 * * * * *', run: dropLapsedSessions },
  { name: 'bans of forgotten players', schedule: '50 */5 * * * *', run: finishForgetting },
];
