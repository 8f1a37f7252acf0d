import type { App } from '../core/app.ts';
import { invalid } from '../core/errors.ts';
import { distinctIds } from '../identifiers/key.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { type PlayerRef, resolvePlayer } from '../players/resolve.ts';

const MAX_PLAYERS = 100;

/** Splits at commas, semicolons and spaces. A name can hold those, so it runs to the next `, name:` or the end. */
export function splitPlayers(typed: string): string[] {
  const [ids = '', ...names] = typed.split(/(?:^\s*|[,;\n]\s*)(?=name:)/i);
  const leading = /^\s*name:/i.test(ids) ? [ids] : ids.replaceAll('><@', '> <@').split(/[\s,;]+/);
  return [...leading, ...names].filter((part) => part.trim());
}

/** One player or several, each once. */
export async function resolvePlayers(app: App, ref: PlayerRef): Promise<Identifier[]> {
  if (typeof ref !== 'string') return [ref];
  const parts = splitPlayers(ref);
  if (parts.length > MAX_PLAYERS) {
    throw invalid(
      'player',
      `That is ${parts.length} players, and the most is ${MAX_PLAYERS}. Use /import for more.`,
    );
  }
  // Words with no digit among them are somebody's name, and the error should show it whole.
  const whole = parts.length === 0 || !/\d{3}|name:|\/|[.:]\d/i.test(ref);
  const identifiers: Identifier[] = [];
  for (const part of whole ? [ref] : parts) identifiers.push(await resolvePlayer(app, part));
  return distinctIds(identifiers);
}
