import { steamId } from '../support/games/ids.ts';
import { range } from './measure.ts';
import { REASON } from './seed.ts';

/** A Squad Bans.cfg to attach to `/import`. */
export function bansFile(size: number) {
  const lines = range(size).map((number) => `${steamId(number)}:0 //${REASON}\n`);
  return { name: 'Bans.cfg', data: Buffer.from(lines.join('')) };
}
