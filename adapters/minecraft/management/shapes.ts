import { z } from 'zod';

// What the management protocol sends. A field that is absent may also come as null.

export const Player = z.object({ id: z.string().nullish(), name: z.string().nullish() });
export type Player = z.infer<typeof Player>;
export const Players = z.array(Player);

/** A ban on a player, or on an address. */
export const Ban = z.object({
  player: Player.nullish(),
  ip: z.string().nullish(),
  reason: z.string().nullish(),
  expires: z.string().nullish(),
});
export type Ban = z.infer<typeof Ban>;
export const Bans = z.array(Ban);

export const Status = z.object({
  started: z.boolean(),
  players: Players.nullish(),
  version: z.object({ name: z.string() }).nullish(),
});
