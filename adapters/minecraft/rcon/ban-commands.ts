import { isIPv4 } from 'node:net';
import type { BanTarget, GameId, Outcome } from '../../adapter.ts';
import { refusal } from '../../orders.ts';
import type { BanListReader } from './ban-list.ts';
import { type Console, type Reply, UNKNOWN_PLAYER } from './console.ts';
import { type Known, type Names, type Naming, unknownToServer } from './names.ts';
import type { Players } from './players.ts';

export interface BanParts {
  console: Console;
  players: Players;
  names: Names;
  reader: BanListReader;
  now(): Date;
  /** A ban made in the game has come to light. */
  onDiscovery(): void;
}

export type BanReply = Reply<'done' | 'unchanged' | 'unknown'>;

export const isPlayer = (id: BanTarget): id is GameId => id.type !== 'ip';
export const isAnswered = ({ meaning }: BanReply): boolean => meaning === 'done' || meaning === 'unchanged';

/** Gives a function that finds the name or address by which a command reaches each of these ids. */
export async function subjectsOf(
  { names }: BanParts,
  ids: BanTarget[],
  gathered?: Known,
): Promise<(id: BanTarget) => Promise<Naming>> {
  const nameOf = await names.lookUp(ids.filter(isPlayer), gathered);
  return async (id) => {
    if (isPlayer(id)) return nameOf(id);
    return isIPv4(id.value) ? id.value : { ok: false, error: 'Minecraft bans only single IPv4 addresses.' };
  };
}

export function sendBan(console: Console, id: BanTarget, subject: string, reason: string): Promise<BanReply> {
  const [command, done] = isPlayer(id) ? ['ban', `Banned ${subject}:`] : ['ban-ip', `Banned IP ${subject}:`];
  const phrases = { done, unchanged: 'is already banned', unknown: UNKNOWN_PLAYER };
  return console.order(`${command} ${subject} ${reason.replaceAll('@', '＠')}`.trimEnd(), phrases);
}

export function sendPardon(console: Console, id: BanTarget, subject: string): Promise<BanReply> {
  const [command, done] = isPlayer(id)
    ? ['pardon', `Unbanned ${subject}`]
    : ['pardon-ip', `Unbanned IP ${subject}`];
  const phrases = { done, unchanged: "isn't banned", unknown: UNKNOWN_PLAYER };
  return console.order(`${command} ${subject}`, phrases);
}

export function failureOf({ meaning, text }: BanReply, id: BanTarget, subject: string): Outcome {
  return meaning === 'unknown' && isPlayer(id) ? unknownToServer(id, subject) : refusal(text);
}
