import type { Adapter } from '../adapter.ts';
import { connectToHll } from './connection.ts';

export const hll: Adapter = {
  game: 'hll',
  title: 'Hell Let Loose',
  consoleName: 'RCON',
  // Hosts choose the port. This is only a common choice.
  defaultPort: 7779,
  idTypes: ['steam_id', 'hll_id'],
  can: {
    banList: true,
    addressBans: 'none',
    slots: { reserved: { gives: 'VIP' } },
    tell: true,
    linkProof: 'chat',
  },
  connect: connectToHll,
};
