import { z } from 'zod';
import { found, Refusal } from '../errors.ts';
import { check } from '../limits/check.ts';
import { commandList } from '../limits/commands.ts';
import type { World } from '../world.ts';
import type { Call, Routes } from './route.ts';

function application({ world }: Call): object {
  return {
    id: world.bot.id,
    name: world.bot.username,
    icon: null,
    description: '',
    bot: world.bot.payload(),
    bot_public: true,
    bot_require_code_grant: false,
    owner: world.owner.payload(),
    team: null,
    flags: world.applicationFlags,
    approximate_guild_count: world.botGuilds.length,
  };
}

function requireApplication(world: World, id: string): void {
  found(id === world.bot.id ? id : undefined, 'Application');
}

/** Discord does not publish its limit, so this one is a guess. */
const DM_OPENINGS = { most: 12, withinMs: 5_000 };

function countDmOpening({ dmOpenings, now }: World): void {
  const time = now().getTime();
  if (time - (dmOpenings.at(-DM_OPENINGS.most) ?? 0) < DM_OPENINGS.withinMs)
    throw new Refusal(400, 40003, 'You are opening direct messages too fast');
  dmOpenings.push(time);
}

export const applicationRoutes: Routes = {
  'GET /gateway/bot': ({ world: { gateway } }) => ({
    url: gateway.url,
    shards: gateway.shards,
    session_start_limit: gateway.startLimit,
  }),
  'GET /applications/@me': application,
  'GET /oauth2/applications/@me': application,

  'GET /applications/*/commands': ({ world }, id) => {
    requireApplication(world, id);
    return world.commands;
  },
  'PUT /applications/*/commands': ({ world, body }, id) => {
    requireApplication(world, id);
    world.commands = check(commandList, body).map((command) => {
      const old = world.commands.find(({ type, name }) => type === command.type && name === command.name);
      return { ...command, id: old?.id ?? world.nextId(), application_id: id, version: world.nextId() };
    });
    return world.commands;
  },

  'GET /users/@me': ({ world }) => world.bot.payload(),
  'GET /users/@me/guilds': ({ world }) =>
    world.botGuilds.map(({ id, name, bot }) => ({
      id,
      name,
      icon: null,
      owner: false,
      permissions: String(bot.permissions),
      features: [],
    })),
  'POST /users/@me/channels': ({ world, body }) => {
    const { recipient_id } = check(z.object({ recipient_id: z.string() }), body);
    countDmOpening(world);
    return found(world.users.get(recipient_id), 'User').dm.payload();
  },
  'GET /users/*': ({ world }, id) => found(world.users.get(id), 'User').payload(),
};
