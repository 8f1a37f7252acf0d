import { adapters } from '../../adapters/registry.ts';
import type { View } from '../access/change.ts';
import type { Server } from '../db/tables.ts';
import { nameKey } from '../identifiers/name.ts';
import { invalid } from '../platform/errors.ts';
import { listOf, oneLine, requireName } from '../platform/text.ts';
import { serversOf } from './queries.ts';

const EVERYWHERE = ['ALL', 'EVERYWHERE'];
const MAX_LABELS = 20;
const GAME_SCOPES = adapters.map(({ game }) => game.toUpperCase());

export function scopesOf({ name, game, labels }: Pick<Server, 'name' | 'game' | 'labels'>): string[] {
  return [...new Set([name.toUpperCase(), game.toUpperCase(), ...labels])];
}

export function inScope(server: Pick<Server, 'scopes'>, scope: string | null): boolean {
  return scope === null || server.scopes.includes(scope);
}

/** A server's name and labels are scopes, so neither may be one that already means something else. */
export function requireScopeName(typed: string, game: string, field: string): string {
  const name = requireName(typed, field);
  const scope = name.toUpperCase();
  if (EVERYWHERE.includes(scope) || (GAME_SCOPES.includes(scope) && scope !== game.toUpperCase())) {
    throw invalid(field, `"${name}" already stands for other servers in a scope. Choose another word.`);
  }
  return name;
}

/** A label that the server `had` already may stay, though a game of that name has been added since. */
export function parseLabels(typed: readonly string[], game: string, had: readonly string[] = []): string[] {
  const labels = typed
    .filter((label) => label.trim())
    .map(
      (label) =>
        had.find((old) => old === label.trim().toUpperCase()) ?? requireScopeName(label, game, 'scopes'),
    );
  if (labels.length > MAX_LABELS)
    throw invalid('scopes', `A server has at most ${MAX_LABELS} labels. Drop some.`);
  return [...new Set(labels.map((label) => label.toUpperCase()))];
}

export async function knownScopes({ db, org }: View): Promise<string[]> {
  const servers = await serversOf(db, org.id);
  return [...new Set([...GAME_SCOPES, ...servers.flatMap((server) => server.scopes)])];
}

/** The scope as it is stored, whether or not a server is in it now. A server's id gives its name. Null is everywhere. */
export async function readScope({ db, org }: View, typed: string | null | undefined): Promise<string | null> {
  const scope = oneLine(typed ?? '').toUpperCase();
  if (!scope || EVERYWHERE.includes(scope)) return null;
  const servers = await serversOf(db, org.id);
  const named = servers.find((server) => server.id.toUpperCase() === scope);
  if (named) return named.name.toUpperCase();
  const scopes = servers.flatMap((server) => server.scopes);
  return scopes.includes(scope) ? scope : (scopes.find((each) => nameKey(each) === nameKey(scope)) ?? scope);
}

/** As `readScope`, but refuses one that no server is in, since a typing slip would ban nobody. */
export async function requireScope(seen: View, typed: string | null | undefined): Promise<string | null> {
  const scope = await readScope(seen, typed);
  if (scope === null) return null;
  const known = await knownScopes(seen);
  if (known.includes(scope)) return scope;
  throw invalid(
    'scope',
    `No server is in the scope "${scope}". There are ${listOf(known, 20)}; ALL means everywhere.`,
  );
}
