import { sql } from 'kysely';
import {
  type Asker,
  DirectoryError,
  type DirectorySpec,
  type GameId,
  type GameIdType,
  type NameDirectory,
  type NamedId,
  type SeenNames,
} from '../../adapters/adapter.ts';
import { ID_TYPES } from '../../adapters/id-types.ts';
import { adapters } from '../../adapters/registry.ts';
import type { App } from '../db/app.ts';
import { eachOf } from '../db/sql.ts';
import type { Db } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { formatIdentifier } from '../identifiers/parse.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { listOf } from '../platform/text.ts';

// Names and ids, for games whose players are known by name: from the game's public register, and from our own records.

const opened = new WeakMap<App['settings'], Map<DirectorySpec, NameDirectory>>();

/** One for each bot, so that all its servers and commands share a cache and the service's limits. */
export function openDirectory({ settings, clock }: App, spec: DirectorySpec): NameDirectory {
  const directories = opened.get(settings) ?? new Map<DirectorySpec, NameDirectory>();
  const directory =
    directories.get(spec) ??
    spec.open({ settings: { MOJANG_API_URL: settings.mojangApiUrl }, now: () => clock.now() });
  opened.set(settings, directories.set(spec, directory));
  return directory;
}

export function seenNames(db: Db, orgId: string): SeenNames {
  return {
    async namesOf(ids) {
      const values = [...new Set(ids.map(({ value }) => value))];
      // `offset 0` makes these index lookups, whatever the planner knows of the tables.
      const { rows } = await sql<GameId & { name: string }>`
        select type, value, name from ${eachOf(values)}
        cross join lateral (select * from identifiers where value = asked offset 0) held
        cross join lateral (select name from accounts where id = account_id offset 0) account
        where org_id = ${orgId} and name <> ''
      `.execute(db);
      const asked = new Set(ids.map(idKey));
      return rows.flatMap(({ name, ...id }) => (asked.has(idKey(id)) ? { id, name } : []));
    },
    async idsOf(type, names) {
      const { rows } = await sql<{ value: string; name: string; seenAt: Date | null }>`
        select value, name, greatest(last_seen_at, named_at) as seen_at from accounts join identifiers on account_id = accounts.id
        where accounts.org_id = ${orgId} and type = ${type}
          and name_key = any(array(select name_key(unnest(${names}::text[]))))
          and lower(name) = any(${names.map((name) => name.toLowerCase())})
        order by last_seen_at desc nulls last, named_at nulls first
      `.execute(db);
      return rows.map(({ value, name, seenAt }) => ({
        id: { type, value },
        name,
        seenAt: seenAt ?? undefined,
      }));
    },
  };
}

/** Who has this name now. It asks the game's directory, so call it outside any transaction. */
export async function lookUpName(
  app: App,
  orgId: string,
  { type, name }: { type: GameIdType; name: string },
  field: string,
  asker: Asker = 'staff',
): Promise<NamedId> {
  const { label } = ID_TYPES[type];
  const spec = adapters.find(({ directory }) => directory?.idType === type)?.directory;
  if (!spec) throw invalid(field, `${label} names cannot be looked up. Use the player's id.`);
  const directory = openDirectory(app, spec);
  const seen = await seenNames(app.db, orgId).idsOf(type, [name]);
  const ids = listOf(seen.map(({ id }) => formatIdentifier(id)));
  // A server that makes up its own ids knows this name as somebody whom the directory does not.
  const local = seen.find(({ id }) => !directory.covers(id));
  if (local && seen.length === 1) return local;
  if (local)
    throw invalid(field, `Your servers know several players as "${name}": ${ids}. Use the id that you mean.`);

  const lastHolders = ids && `It was last the name of ${ids}: use that id if you mean them.`;
  const named = await directory.idsOf([name], { asker }).catch((error: unknown) => {
    if (!(error instanceof DirectoryError)) throw error;
    throw new Refusal(
      'unavailable',
      `"${name}" could not be looked up. ${error.message} ${lastHolders}`.trim(),
    );
  });
  const found = named.get(name.toLowerCase());
  if (found) return found;
  const next = lastHolders || 'Check the spelling.';
  throw invalid(field, `${spec.keeper} has no ${label} player called "${name}". ${next}`);
}
