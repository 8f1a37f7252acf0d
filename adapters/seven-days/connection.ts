import type { Connection, ConnectOptions, OnlinePlayer, Outcome } from '../adapter.ts';
import { refusal } from '../orders.ts';
import { oneLine, shareAnId } from '../text.ts';
import { gameBanList } from './bans.ts';
import { isGameError } from './console.ts';
import { tokenCommand } from './log.ts';
import { type Player, safeHandle, toOnlinePlayer } from './players.ts';
import { Session } from './session.ts';
import { slotLists } from './slots.ts';
import { fromUserIds, quote } from './syntax.ts';

export async function connectToSevenDays(options: ConnectOptions): Promise<Connection> {
  const session = new Session(options);
  await session.console.logIn(options.password);
  const left: Outcome = { ok: false, error: 'The player is no longer online.' };
  return {
    describe: () => session.inTurn(() => describe(session)),
    // While the world loads there is no list, and nobody can be in it.
    listPlayers: () => session.inTurn(async () => ((await session.players()) ?? []).map(toOnlinePlayer)),
    kick: (player, reason) =>
      session.inTurn(async () => (await aimAt(session, player, 'kick', reason)) ?? { ok: true }),
    tell: (player, text) =>
      session.inTurn(async () => (await aimAt(session, player, 'sayplayer', text)) ?? left),
    showToken: (token) =>
      session.inTurn(async () => {
        await session.sendAndLook([tokenCommand(token)], /^GamePref\./);
      }),
    bans: gameBanList(session),
    slots: slotLists(session),
    closed: session.console.wire.closed,
    close: () => session.console.close(),
  };
}

async function describe(session: Session): Promise<string> {
  const lines = await session.send(['version'], /^Game version: /);
  const version = /^Game version: (.*?)(?: Compatibility Version.*)?$/m.exec(lines.join('\n'))?.[1];
  return version ? `7 Days to Die ${oneLine(version)}` : '7 Days to Die';
}

/** Runs a command on one online player. Undefined when they are not there. */
async function aimAt(
  session: Session,
  target: OnlinePlayer,
  verb: string,
  text: string,
): Promise<Outcome | undefined> {
  const players = await session.players();
  if (!players)
    return { ok: false, error: 'The world is still loading: try again when the game has started.' };
  const player = players.find((candidate) => isSamePlayer(candidate, target));
  if (!player) return undefined;
  const handle = safeHandle(player, players);
  if (!handle)
    return { ok: false, error: "Other players are named after each of this player's ids: kick them first." };
  const lines = await session.send([`${verb} ${handle} ${quote(text.trim() || '-')}`], /^Kicking Player /);
  const error = lines.find(isGameError);
  return error ? refusal(error) : { ok: true };
}

function isSamePlayer(player: Player, target: OnlinePlayer): boolean {
  const ids = fromUserIds(player.userIds);
  if (target.ids.length > 0) return shareAnId(ids, target.ids);
  return ids.length === 0 && player.name === target.name && player.address === target.address;
}
