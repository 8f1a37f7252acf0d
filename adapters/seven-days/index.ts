import type { Adapter } from '../adapter.ts';
import { connectToSevenDays } from './connection.ts';

export const sevenDays: Adapter = {
  game: '7dtd',
  title: '7 Days to Die',
  consoleName: 'telnet',
  defaultPort: 8081,
  idTypes: ['steam_id', 'eos_id', 'xbl_id', 'psn_id'],
  can: { banList: true, seeAddresses: true, whitelist: true },
  connect: connectToSevenDays,
};
