import type { View } from '../../access/change.ts';
import type { ReadResult } from '../../formats/read/result.ts';
import { NAME_LENGTH, oneLine, shorten } from '../../platform/text.ts';
import { knownScopes, readScope, requireScope } from '../../servers/scopes.ts';
import type { Remarks } from './summary.ts';

/** The scope to store for a row. Undefined, with a problem reported, when it cannot be one. */
export type ScopeOf = (row: { scope?: string | null; line: number }) => string | null | undefined;

const MOST_SCOPES = 100;

/** A scope that no server is in is kept, since people often move their bans before their servers. */
export async function readScopes(
  seen: View,
  { bans, groups }: ReadResult,
  option: string | undefined,
  { problems, warnings }: Remarks,
): Promise<ScopeOf> {
  const fallback = await requireScope(seen, option);
  const known = await knownScopes(seen);
  const written = new Set([...bans, ...groups].flatMap(({ scope }) => scope || []));
  const stored = new Map<string, string | null>();
  for (const text of [...written].slice(0, MOST_SCOPES)) {
    const scope = await readScope(seen, text);
    if (scope !== null && scope.length > NAME_LENGTH) continue;
    stored.set(text, scope);
    if (scope !== null && !known.includes(scope)) {
      warnings.add(
        `No server is in the scope ${scope} yet, so its rows do nothing until one has that name or label.`,
      );
    }
  }
  return ({ scope, line }) => {
    if (!scope) return fallback;
    if (stored.has(scope)) return stored.get(scope);
    problems.push({
      line,
      message: `"${shorten(oneLine(scope), 40)}" cannot be a scope, so this row is left out. A scope has up to ${NAME_LENGTH} characters, and a file up to ${MOST_SCOPES} scopes.`,
    });
    return undefined;
  };
}
