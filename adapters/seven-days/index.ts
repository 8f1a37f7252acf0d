import type { Adapter } from '../adapter.ts';
import { connectToSevenDays } from './connection.ts';

export const sevenDays: Adapter = {
  game: '7dtd',
  title: '7 Days to Die',
  consoleName: 'telnet',
  defaultPort: 8081,
  idTypes: ['steam_id', 'eos_id', 'xbl_id', 'psn_id'],
  can: {
    banList: true,
    addressBans: 'kicked',
    slots: { reserved: { gives: 'a reserved slot' }, exclusive: { gives: 'entry' } },
    tell: true,
    linkProof: 'chat',
  },
  connect: connectToSevenDays,
};
