import type { Adapter } from '../adapter.ts';
import { comment } from './comment.ts';
import { connectToSquad } from './connection.ts';
import { squadId } from './ids.ts';
import { renderBans, SquadAdmins } from './lists.ts';
import { SQUAD_PERMISSIONS } from './permissions.ts';

export const squad: Adapter = {
  game: 'squad',
  title: 'Squad',
  consoleName: 'RCON',
  defaultPort: 21114,
  idTypes: ['steam_id', 'eos_id'],
  can: { banList: false, addressBans: 'none', slots: {}, tell: true, linkProof: 'chat' },
  servedLists: {
    hostsFiles: { admins: 'RemoteAdminListHosts.cfg', bans: 'RemoteBanListHosts.cfg' },
    fetchedAt: 'the next map change',
    permissions: SQUAD_PERMISSIONS,
    takes: (id) => squadId(id) !== undefined,
    renderBans,
    comment,
    startAdmins: () => new SquadAdmins(),
  },
  connect: connectToSquad,
};
