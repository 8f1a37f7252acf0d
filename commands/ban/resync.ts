import { resyncPlayer, resyncServers } from '../../src/bans/resync.ts';
import type { Ban } from '../../src/db/tables.ts';
import { type Context, defineCommand } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { playerOption, serverOption } from '../common/options.ts';
import { liveServers } from '../server/state.ts';
import { liveCard } from './card.ts';

export function resyncReply(context: Context, bans: Ban[]): Promise<Reply> {
  const [ban, another] = bans;
  const what = ban?.status === 'active' ? 'the ban on' : 'the unban of';
  return liveCard(context, bans, another ? '🔄 Resending these bans' : `🔄 Resending ${what}`);
}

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
    return resyncReply(context, await resyncPlayer(app, actor, { player, server }));
  },
});
