import { adapterFor } from '../../adapters/registry.ts';
import type { Server } from '../../src/db/tables.ts';
import { defineCommand } from '../../src/discord/command.ts';
import { choiceOption } from '../../src/discord/options.ts';
import { bold, code } from '../../src/platform/markdown.ts';
import { awaitCheck } from '../../src/servers/check.ts';
import { setWhitelistMode } from '../../src/servers/whitelist-mode.ts';
import { serverOption } from '../common/options.ts';
import { liveServers } from './state.ts';

function outcome({ game, whitelistMode: mode }: Server): string {
  if (mode === 'off')
    return 'no longer follows the groups. The entries that Gatehouse made there are being removed.';
  const { gives, switch: setting } = adapterFor(game).can.slots[mode] ?? {};
  if (mode === 'reserved') return `now gives ${gives} to the members of its groups.`;
  return `now lets in only the members of its groups${setting ? `, while its ${code(setting)} setting is on` : ''}.`;
}

export const whitelist = defineCommand({
  name: 'whitelist',
  description: 'Choose what the groups give on a server that keeps its own whitelist',
  level: 'manager',
  options: {
    server: serverOption(),
    mode: choiceOption('What members of the groups get there', {
      off: 'off: nothing',
      reserved: 'reserved: a reserved slot, queue skip or VIP',
      exclusive: 'exclusive: entry, and everyone else is locked out',
    }),
  },
  async run(context) {
    const { app, actor, options, confirmed } = context;
    const server = await awaitCheck(app, await setWhitelistMode(app, actor, { ...options, confirmed }));
    return liveServers(context, [server], `${bold(server.name)} ${outcome(server)}`);
  },
});
