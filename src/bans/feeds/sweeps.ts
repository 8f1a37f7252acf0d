import type { Sweep } from '../../db/sweep.ts';
import { refreshDueFeeds } from './refresh.ts';
import { takeOverEndedBans } from './take-over.ts';

export const feedSweeps: Sweep[] = [
  { name: 'feeds', schedule: '10,40 * * * * *', run: refreshDueFeeds },
  { name: 'bans that feeds take over', schedule: '1-59/5 * * * * *', run: takeOverEndedBans },
];
