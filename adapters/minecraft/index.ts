import type { Adapter, ConnectionOption } from '../adapter.ts';
import { FINGERPRINT } from '../tls.ts';
import { connectToManagement } from './management/connection.ts';
import { Mojang } from './mojang.ts';
import { connectToRcon } from './rcon/connection.ts';

const OPTIONS: ConnectionOption[] = [
  {
    name: 'console',
    description: 'Minecraft only: which of its consoles the port and password are for',
    choices: {
      rcon: 'RCON (any version)',
      management: 'Management protocol, with TLS (1.21.9 and later)',
      'management-plain': 'Management protocol, without TLS',
    },
  },
  FINGERPRINT,
];

export const minecraft: Adapter = {
  game: 'minecraft',
  title: 'Minecraft',
  consoleName: 'RCON',
  defaultPort: 25575,
  idTypes: ['minecraft_uuid'],
  can: {
    banList: true,
    addressBans: 'listed',
    slots: { exclusive: { gives: 'entry', switch: 'white-list' } },
    tell: true,
    linkProof: 'shown',
  },
  options: OPTIONS,
  optionNeeds: { fingerprint: { option: 'console', choice: 'management', purpose: 'TLS' } },
  consoleFor: ({ console = 'rcon' }) => (console === 'rcon' ? undefined : { name: 'management protocol' }),
  directory: {
    idType: 'minecraft_uuid',
    keeper: 'Mojang',
    open: ({ settings, now }) => new Mojang(settings.MOJANG_API_URL ?? '', now),
  },
  connect(options) {
    const chosen = options.options?.console ?? 'rcon';
    return chosen === 'rcon' ? connectToRcon(options) : connectToManagement(options, chosen === 'management');
  },
};
