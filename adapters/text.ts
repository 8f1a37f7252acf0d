import type { BanTarget, GameId } from './adapter.ts';

const LONGEST = 300;

/** Text that cannot end a command or a line. A long one loses its middle, since tags go at the end. */
export function oneLine(text: string): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  if (line.length <= LONGEST) return line;
  const characters = [...line];
  if (characters.length <= LONGEST) return line;
  return `${characters.slice(0, LONGEST / 2 - 1).join('')}…${characters.slice(-LONGEST / 2).join('')}`;
}

export function sameId(a: BanTarget, b: BanTarget): boolean {
  return a.type === b.type && a.value === b.value;
}

export function shareAnId(a: readonly GameId[], b: readonly GameId[]): boolean {
  return a.some((id) => b.some((other) => sameId(id, other)));
}
