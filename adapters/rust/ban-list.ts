import { z } from 'zod';
import { type GameBan, type GameBanList, GameError } from '../adapter.ts';
import { isSteamId, jsonReply, steamId } from './syntax.ts';
import type { WebRcon } from './webrcon.ts';

const rowSchema = z.object({
  steamid: z.string(),
  username: z.string().nullish(),
  notes: z.string().nullish(),
  expiry: z.number(),
});
const END_OF_YEAR_9999 = 253_402_300_799;

/** Reads `bans`, the only list whose names and reasons are escaped. */
export async function listBans(rcon: WebRcon, keep?: Parameters<GameBanList['list']>[0]): Promise<GameBan[]> {
  const unreadable = (): GameError =>
    rcon.wire.fail(
      new GameError(
        'wrong_game',
        'The server gave no ban list that Gatehouse can read: check for a plugin that replaces the bans command.',
      ),
    );
  const rows = await rcon.inTurn(async (run) => jsonReply((await run(['bans']))[0]));
  if (!Array.isArray(rows)) throw unreadable();
  return rows.flatMap((each) => {
    const row = rowSchema.safeParse(each).data;
    if (!row) throw unreadable();
    const ban = toBan(row);
    return isSteamId(ban.id) && (keep?.(ban) ?? true) ? [ban] : [];
  });
}

function toBan({ steamid, username, notes, expiry }: z.infer<typeof rowSchema>): GameBan {
  const until = expiry > 0 && expiry <= END_OF_YEAR_9999 ? new Date(expiry * 1000) : null;
  return {
    id: steamId(steamid),
    ...(username && username !== 'unnamed' && { name: username }),
    reason: notes ?? '',
    until,
    slackMs: 0,
    untilText: until?.toISOString() ?? '',
  };
}
