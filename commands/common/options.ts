import { view } from '../../src/access/change.ts';
import { askAboutNames } from '../../src/bans/ask-names.ts';
import {
  type Completer,
  LABEL_LENGTH,
  type Option,
  type Reader,
  readerOf,
  readOption,
  textOption,
} from '../../src/discord/options.ts';
import { nameKey } from '../../src/identifiers/name.ts';
import { askAboutFewM } from '../../src/platform/duration.ts';
import { playerLabel, readPlayerLabels } from '../../src/players/labels.ts';
import { askAboutName } from '../../src/players/picker.ts';
import { suggestPlayers } from '../../src/players/suggest.ts';
import { listServers } from '../../src/servers/queries.ts';
import { knownScopes } from '../../src/servers/scopes.ts';
import { suggestGroups } from '../../src/whitelist/groups/suggest.ts';

export function matching(names: readonly string[], typed: string): string[] {
  return names.filter((name) => nameKey(name).includes(nameKey(typed)));
}

const playerReader = {
  suggest: async (app, actor, typed) =>
    (await suggestPlayers(app, actor, typed)).map((found) => ({
      name: playerLabel(found, LABEL_LENGTH),
      value: found.value,
    })),
  read: readPlayerLabels,
  ask: askAboutName,
} satisfies Reader;

/** Takes several players, and asks about each bare name among them in turn. */
export function playersOption(description: string): Option<string> {
  return readOption(description, { ...playerReader, ask: askAboutNames });
}

/** A bare name that the command refuses gets the matching players to pick from. */
export function playerOption(
  description = 'An in-game name to search, a Steam ID or profile, an EOS id, or an @mention',
): Option<string> {
  return readOption(description, playerReader);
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
  const count = /^\s*(\+?[1-9]\d{0,3})\s*m?$/.exec(typed)?.[1];
  const units = typed.endsWith('m') ? ['months', 'minutes'] : ['minutes', 'hours', 'days', 'weeks', 'months'];
  if (count) return units.map((unit) => `${count} ${unit}`);
  return matching(['1 hour', '1 day', '3 days', '1 week', '1 month', 'permanent'], typed);
};

export function durationOption(description: string): Option<string> {
  return readOption(description, {
    ...readerOf(completeDuration),
    async read(_app, _actor, typed, field) {
      askAboutFewM(typed, field);
      return undefined;
    },
  });
}
