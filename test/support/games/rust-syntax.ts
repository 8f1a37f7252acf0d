const HOUR = 3_600;
const DAY = 24 * HOUR;
const UNITS: Record<string, number> = { s: 1, m: 60, d: DAY, w: 7 * DAY, M: 30 * DAY, Y: 365 * DAY };
const MOST_HOURS = 315_360_000;

/** Splits a command as the game does. `\"` is a quote even where the backslash was meant to end the text. */
export function splitArguments(line: string, olderBuild = false): string[] {
  const standIn = olderBuild ? '&qute;' : '\u{10ffff}\u{10fffe}';
  const words = line.replaceAll('\\"', standIn).match(/"[^"]+"|'[^']+'|\S+/g) ?? [];
  return words.map((word) => word.replace(/^[ "]+|[ "]+$/g, '').replaceAll(standIn, '"'));
}

/** As the game writes an argument to a cfg file. A line feed goes in as it is. */
export const saved = (text: string) => `"${text.replaceAll('"', '\\"').replace(/\\+$/, '')}"`;

/** Unix seconds, or -1 for permanent, which is also what anything unreadable means. */
export function readExpiry(written: string | undefined, now: number): number {
  const [, digits, suffix] = /^(\d+)([a-z]?)$/i.exec(written ?? '') ?? [];
  const count = Number(digits ?? 0);
  if (count === 0) return -1;
  if (!suffix && count > MOST_HOURS) return count;
  return now + count * (UNITS[suffix ?? ''] ?? HOUR);
}

/** ` for 6 days`, rounded down and always plural. */
export function lengthSuffix(expiry: number, now: number): string {
  if (expiry <= 0) return '';
  const left = expiry - now;
  if (left < 60) return ` for ${left} seconds`;
  if (left < HOUR) return ` for ${Math.floor(left / 60)} minutes`;
  return left < 2 * DAY ? ` for ${Math.floor(left / HOUR)} hours` : ` for ${Math.floor(left / DAY)} days`;
}
