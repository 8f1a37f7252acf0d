import { resyncPlayer, resyncServers } from '../../src/bans/resync.ts';
import { defineCommand } from '../../src/discord/command.ts';
import { liveServers } from '../server/state.ts';
import { playerOption, serverOption } from '../shared/options.ts';
import { liveCard } from './card.ts';

export const resync = defineCommand({
  name: 'resync',
  description: "Send a player's ban again, or check and mend one server or all of them",
  level: 'moderator',
  options: {
    player: playerOption("Only this player's bans").optional(),
    server: serverOption('Only this server').optional(),
  },
  async run(context) {
    const {
      app,
      actor,
      options: { player, server },
    } = context;
    if (player === undefined) return liveServers(context, await resyncServers(app, actor, { server }));
    return liveCard(context, await resyncPlayer(app, actor, { player, server }), '🔄 Sending again');
  },
});
