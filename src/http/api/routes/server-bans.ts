import { z } from '@hono/zod-openapi';
import { listAllBans, refreshServerOnly } from '../../../bans/list.ts';
import { liftServerOnlyBans } from '../../../bans/server-only.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { PageQuery, PlayerText, pageOf } from '../schemas.ts';
import { ServerBan, serverBansJson } from './ban-shapes.ts';
import { getServer } from './servers.ts';

const list = defineRoute({
  method: 'get',
  path: '/server-instances/{serverId}/bans',
  summary: "List a server's ban entries, the server-only ones first",
  level: 'viewer',
  input: PageQuery.extend({
    status: z.enum(['active', 'waiting', 'all']).default('active'),
    player: PlayerText.optional(),
  }),
  reply: pageOf(ServerBan),
  async run({ app, actor, param, input }) {
    const { id } = await getServer(app, actor, param('serverId'));
    const page = await listAllBans(app, actor, { ...input, server: id });
    return { ...page, items: page.items.flatMap((listed) => serverBansJson(listed, id)) };
  },
});

const lift = defineRoute({
  method: 'delete',
  path: '/server-only-bans/{entryId}',
  summary: 'Lift a server-only ban, and every other on the same person. Gives those that are still going',
  level: 'moderator',
  input: NOTHING,
  reply: pageOf(ServerBan),
  async run({ app, actor, param }) {
    const lifted = await liftServerOnlyBans(app, actor, { entryId: Number(param('entryId')) });
    const going = await refreshServerOnly(
      app,
      actor,
      lifted.map(({ id }) => id),
    );
    return {
      items: going.flatMap((serverOnly) => serverBansJson({ serverOnly }, serverOnly.serverId)),
      nextCursor: null,
    };
  },
});

export const serverBanRoutes = [list, lift];
