import { defineCommand } from '../../src/discord/command.ts';
import { choiceOption } from '../../src/discord/options.ts';
import { bold } from '../../src/platform/markdown.ts';
import { awaitCheck } from '../../src/servers/check.ts';
import { setWhitelistMode } from '../../src/servers/whitelist-mode.ts';
import { serverOption } from '../common/options.ts';
import { liveServers } from './state.ts';

const OUTCOMES = {
  off: 'no longer follows the groups. The entries that Gatehouse made there are being removed.',
  reserved: 'now gives a reserved slot to the members of its groups.',
  exclusive: 'now lets in only the members of its groups.',
};

export const whitelist = defineCommand({
  name: 'whitelist',
  description: 'Choose what the groups give on a server that keeps its own whitelist',
  level: 'manager',
  options: {
    server: serverOption(),
    mode: choiceOption('What members of the groups get there', {
      off: 'off: nothing',
      reserved: 'reserved: a reserved slot',
      exclusive: 'exclusive: entry, and everyone else is locked out',
    }),
  },
  async run(context) {
    const { app, actor, options, confirmed } = context;
    const server = await awaitCheck(app, await setWhitelistMode(app, actor, { ...options, confirmed }));
    return liveServers(context, [server], `${bold(server.name)} ${OUTCOMES[options.mode]}`);
  },
});
