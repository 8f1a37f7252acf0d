import type { SimPlayer } from './sim.ts';

/** Splits a command as the game does: quotes group, and a doubled quote inside them is a quote. */
export function tokenize(line: string) {
  return [...line.matchAll(/"((?:[^"]|"")*)"?|[^ ]+/g)]
    .map(([word, quoted]) => quoted?.replaceAll('""', '"') ?? word)
    .filter((word) => word !== '');
}

export function isUserId(word: string) {
  return /^(Steam_\d{17}|EOS_[0-9a-fA-F]+|XBL_\S+|PSN_\d+)$/.test(word);
}

export function platformId({ steam, xbl, psn }: SimPlayer) {
  return (steam && `Steam_${steam}`) || (xbl && `XBL_${xbl}`) || (psn && `PSN_${psn}`) || undefined;
}

export function crossId({ eos }: SimPlayer) {
  return eos && `EOS_${eos}`;
}

export function userIds(player: SimPlayer) {
  return [platformId(player), crossId(player)].filter((id): id is string => Boolean(id));
}

export function notValid(word: string) {
  return [`"${word}" is not a valid entity id, player name or user id.`];
}

/** `wall` is a date whose UTC fields show the server's local time. */
export function formatDate(wall: Date, style: 'iso' | 'locale' | 'unreadable') {
  const iso = wall.toISOString();
  if (style === 'iso') return `${iso.slice(0, 10)} ${iso.slice(11, 19)}`;
  if (style === 'unreadable') return `${iso.slice(0, 4)}年${iso.slice(5, 7)}月${iso.slice(8, 10)}日`;
  const hour = wall.getUTCHours();
  const day = `${wall.getUTCMonth() + 1}/${wall.getUTCDate()}/${iso.slice(2, 4)}`;
  return `${day} ${hour % 12 || 12}${iso.slice(13, 19)} ${hour < 12 ? 'AM' : 'PM'}`;
}

/** Undefined for an unknown unit. */
export function addLength(from: Date, count: number, unit: string) {
  const date = new Date(from);
  const name = unit.replace(/s$/, '');
  const minutes = { minute: 1, hour: 60, day: 1440, week: 10_080 }[name];
  if (minutes) date.setTime(date.getTime() + count * minutes * 60_000);
  else if (name === 'month') date.setUTCMonth(date.getUTCMonth() + count);
  else if (name === 'year') date.setUTCFullYear(date.getUTCFullYear() + count);
  else return undefined;
  return date;
}
