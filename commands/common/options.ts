import { view } from '../../src/access/change.ts';
import { type Completer, type Option, textOption } from '../../src/discord/options.ts';
import { suggestPlayers } from '../../src/players/suggest.ts';
import { listServers } from '../../src/servers/queries.ts';
import { knownScopes } from '../../src/servers/scopes.ts';
import { suggestGroups } from '../../src/whitelist/groups/suggest.ts';

export function matching(names: readonly string[], typed: string): string[] {
  return names.filter((name) => name.toLowerCase().includes(typed.trim().toLowerCase()));
}

export function playerOption(
  description = 'An in-game name to search, a Steam ID or profile, an EOS id, or an @mention',
): Option<string> {
  return textOption(description, suggestPlayers);
}

export function serverOption(description = 'The server'): Option<string> {
  return textOption(description, async (app, actor, typed) =>
    matching(
      (await listServers(app, actor)).map(({ name }) => name),
      typed,
    ),
  );
}

export function scopeOption(description: string): Option<string> {
  return textOption(description, async (app, actor, typed) =>
    matching(['ALL', ...(await knownScopes(await view(app, actor, 'viewer')))], typed),
  );
}

export function groupOption(description = 'The group'): Option<string> {
  return textOption(description, async (app, actor, typed) =>
    matching(await suggestGroups(app, actor), typed),
  );
}

const completeDuration: Completer = async (_app, _actor, typed) => {
  const count = /^\s*([1-9]\d{0,3})\s*$/.exec(typed)?.[1];
  if (count) return ['minutes', 'hours', 'days', 'weeks', 'months'].map((unit) => `${count} ${unit}`);
  return matching(['1 hour', '1 day', '3 days', '1 week', '1 month', 'permanent'], typed);
};

export function durationOption(description: string): Option<string> {
  return textOption(description, completeDuration);
}
