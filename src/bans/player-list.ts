import type { Actor } from '../access/actor.ts';
import type { View } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { distinctIds, idKey } from '../identifiers/key.ts';
import { formatIdentifier, type Identifier, parseIdentifier, parseTyped } from '../identifiers/parse.ts';
import { invalid } from '../platform/errors.ts';
import { shorten } from '../platform/text.ts';
import { lookUpIds } from '../players/queries.ts';
import { type PlayerRef, resolveAndName } from '../players/resolve.ts';

const MAX_PLAYERS = 100;
const PREVIEW_LINES = 25;

/** Splits at commas, semicolons and spaces. A name can hold those, so it runs on until a comma and another player. */
export function splitPlayers(typed: string): string[] {
  const parts: string[] = [];
  for (const piece of typed.replaceAll('><@', '> <@').split(/(?=[,;\n])/)) {
    const text = piece.replace(/^[,;\s]+/, '');
    const nameAt = text.search(/(?<!\S)name:/i);
    const words = (nameAt < 0 ? text : text.slice(0, nameAt)).split(/\s+/).filter(Boolean);
    const inName = /^name:/i.test(parts.at(-1) ?? '') && nameAt !== 0 && text !== '';
    if (inName && !namesPlayer(words[0] ?? '')) parts.push(`${parts.pop()}${piece}`);
    else parts.push(...joinNameWords(words), ...(nameAt < 0 ? [] : [text.slice(nameAt)]));
  }
  return parts;
}

/** Words that are not ids, nor meant to be, are one name: `Bad Guy`. */
function joinNameWords(words: readonly string[]): string[] {
  const isWord = (word: string | undefined): boolean =>
    word !== undefined && !namesPlayer(word) && !/\d{10}|^<@|\d[.:]\d/.test(word);
  const parts: string[] = [];
  for (const [at, word] of words.entries()) {
    parts.push(isWord(word) && isWord(words[at - 1]) ? `${parts.pop()} ${word}` : word);
  }
  return parts;
}

export function namesPlayer(word: string): boolean {
  const parsed = parseIdentifier(word);
  return (
    parsed.ok ||
    parsed.vanity !== undefined ||
    parsed.lookUp !== undefined ||
    parseTyped('discord_id', word).ok
  );
}

/** Each player as a preview shows them, in plain text: with their name in game, where it is known. */
export async function previewNames(
  { db, org }: View,
  identifiers: readonly Identifier[],
): Promise<(identifier: Identifier) => string> {
  const held = await lookUpIds(db, org.id, identifiers);
  return (identifier) => {
    const name = held.get(idKey(identifier))?.name;
    return `${formatIdentifier(identifier)}${name ? ` (${shorten(name, 32)})` : ''}`;
  };
}

/** A preview's lines, or as many as a phone can show. */
export function bullets(items: readonly string[]): string[] {
  const shown = items.slice(0, PREVIEW_LINES).map((item) => `• ${item}`);
  return items.length > shown.length ? [...shown, `… and ${items.length - shown.length} more.`] : shown;
}

export function userIdsAmong(identifiers: readonly Identifier[]): string[] {
  return identifiers.filter(({ type }) => type === 'discord_id').map(({ value }) => value);
}

/** One player or several, each once. */
export async function resolvePlayers(app: App, actor: Actor, ref: PlayerRef): Promise<Identifier[]> {
  if (typeof ref !== 'string') return [ref];
  const parts = splitPlayers(ref);
  if (parts.length > MAX_PLAYERS) {
    throw invalid(
      'player',
      `That is ${parts.length} players, and the most is ${MAX_PLAYERS}. Use /import for more.`,
    );
  }
  // Words with no digit among them are somebody's name, and the error should show it whole.
  const whole = parts.length === 0 || !(/\d{3}|name:|\/|[.:]\d/i.test(ref) || parts.some(namesPlayer));
  if (whole && /\p{L}/u.test(ref) && !namesPlayer(ref)) {
    throw invalid(
      'player',
      `"${shorten(ref.trim(), 60)}" is not a player id. Pick the player from the suggestions as you type, or give a Steam ID, an EOS id, mc:Name or an @mention. To mean anyone of that name, write name: before it.`,
    );
  }
  const identifiers: Identifier[] = [];
  for (const part of whole ? [ref] : parts) identifiers.push(await resolveAndName(app, actor, part));
  return distinctIds(identifiers);
}
