import type { Sweep } from '../../db/sweep.ts';
import { expireMemberships, warnOfExpiry } from './expiry.ts';

export const groupSweeps: Sweep[] = [
  { name: 'membership expiry', schedule: '*/5 * * * * *', run: expireMemberships },
  { name: 'expiry warnings', schedule: '*/20 * * * * *', run: warnOfExpiry },
];
