import { isIPv4 } from 'node:net';
import { z } from 'zod';
import { banJson, type MinecraftGame, playerJson, profileOf } from './game.ts';

const Player = z.object({ id: z.guid().nullish(), name: z.string().nullish() });
const Terms = z.object({
  reason: z.string().nullish(),
  source: z.string().nullish(),
  expires: z.iso.datetime({ offset: true }).nullish(),
});
const Text = z.object({ literal: z.string() });

/** `param` is the name of its one parameter. `run` throws a `ZodError` for a bad one. */
export interface Method {
  param?: string;
  run(game: MinecraftGame, value: unknown): unknown;
}

/** Whoever cannot be resolved is skipped without a word. Given an id, the name is ignored. */
function resolve(game: MinecraftGame, { id, name }: z.infer<typeof Player>) {
  return (id ? game.userCache.byUuid(id.toLowerCase()) : game.userCache.byName(name ?? '')) ?? [];
}

function online(game: MinecraftGame, { id, name }: z.infer<typeof Player>) {
  return game.online.filter((player) => (id ? player.uuid === id : player.name === name));
}

const termsOf = ({ reason, source, expires }: z.infer<typeof Terms>) => ({
  reason: reason ?? undefined,
  source: source ?? 'Management server',
  expires: expires ? new Date(expires) : undefined,
});

/** The five methods of a list. Each answers with all of it. */
function listMethods<Added, Removed>(
  name: string,
  list: {
    added: z.ZodType<Added>;
    removed: z.ZodType<Removed>;
    rows(game: MinecraftGame): unknown[];
    add(game: MinecraftGame, item: Added): void;
    remove(game: MinecraftGame, item: Removed): void;
    clear(game: MinecraftGame): void;
  },
): [string, Method][] {
  const changing = (param: string | undefined, change: Method['run']): Method => ({
    param,
    async run(game, value) {
      await change(game, value);
      return list.rows(game);
    },
  });
  const addAll: Method['run'] = async (game, value) => {
    for (const item of z.array(list.added).parse(value)) {
      list.add(game, item);
      await game.userCache.standStill();
    }
  };
  const removeAll: Method['run'] = async (game, value) => {
    for (const item of z.array(list.removed).parse(value)) {
      list.remove(game, item);
      await game.userCache.standStill();
    }
  };
  return [
    [name, { run: list.rows }],
    [`${name}/add`, changing('add', addAll)],
    [`${name}/remove`, changing(name === 'ip_bans' ? 'ip' : 'remove', removeAll)],
    [`${name}/clear`, changing(undefined, list.clear)],
    [
      `${name}/set`,
      changing(name === 'allowlist' ? 'players' : 'bans', (game, value) => {
        list.clear(game);
        return addAll(game, value);
      }),
    ],
  ];
}

const playersOf = (game: MinecraftGame) => game.online.map(profileOf).map(playerJson);

export const METHODS = new Map<string, Method>([
  ...listMethods('bans', {
    added: Terms.extend({ player: Player }),
    removed: Player,
    rows: (game) => game.rowsOf(game.bans).map(banJson),
    add: (game, ban) =>
      [resolve(game, ban.player)].flat().map((player) => game.addBan({ player, ...termsOf(ban) })),
    remove: (game, player) => [resolve(game, player)].flat().map(({ uuid }) => game.removeBan(uuid)),
    clear: (game) => game.bans.clear(),
  }),
  ...listMethods('ip_bans', {
    added: Terms.extend({ ip: z.string().nullish() }),
    removed: z.string(),
    rows: (game) => game.rowsOf(game.ipBans).map(banJson),
    add: (game, ban) => ban.ip && isIPv4(ban.ip) && game.addBan({ ip: ban.ip, ...termsOf(ban) }),
    remove: (game, ip) => game.removeBan(ip),
    clear: (game) => game.ipBans.clear(),
  }),
  ...listMethods('allowlist', {
    added: Player,
    removed: Player,
    rows: (game) => [...game.whitelist.values()].map(playerJson),
    add: (game, player) => [resolve(game, player)].flat().map((each) => game.setWhitelisted(each, true)),
    remove: (game, player) => [resolve(game, player)].flat().map((each) => game.setWhitelisted(each, false)),
    clear: (game) => game.whitelist.clear(),
  }),
  ...Object.entries<Method>({
    players: { run: playersOf },
    'players/kick': {
      param: 'kick',
      run: (game, value) =>
        z
          .array(z.object({ player: Player, message: Text.nullish() }))
          .parse(value)
          .flatMap(({ player, message }) =>
            online(game, player).map((each) => {
              game.kick(each, message?.literal ?? 'Kicked by an operator');
              return playerJson(profileOf(each));
            }),
          ),
    },
    'server/system_message': {
      param: 'message',
      run(game, value) {
        const shape = z.object({
          message: Text,
          overlay: z.boolean(),
          receivingPlayers: z.array(Player).nullish(),
        });
        const { message, receivingPlayers } = shape.parse(value);
        for (const player of receivingPlayers?.flatMap((each) => online(game, each)) ?? game.online)
          game.told.push({ player, text: message.literal });
        return true;
      },
    },
    'server/status': {
      run: (game) => ({
        started: true,
        ...(game.online.length > 0 && { players: playersOf(game) }),
        version: { name: '1.21.9', protocol: 773 },
      }),
    },
    'serversettings/use_allowlist': { run: (game) => game.whitelistOn },
    'serversettings/enforce_allowlist': { run: (game) => game.enforceWhitelist },
  }),
]);
