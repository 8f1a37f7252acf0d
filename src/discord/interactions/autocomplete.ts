import type {
  APIApplicationCommandAutocompleteInteraction,
  APIApplicationCommandOptionChoice,
} from 'discord.js';
import type { MemberActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import { oneLine, shorten, storable } from '../../platform/text.ts';
import { dropUnseen } from '../../platform/unseen.ts';
import type { Command } from '../command.ts';
import { LABEL_LENGTH } from '../options.ts';
import { innermost } from './call.ts';

export async function suggestionsFor(
  app: App,
  actor: MemberActor,
  commands: Map<string, Command>,
  { data }: APIApplicationCommandAutocompleteInteraction,
): Promise<APIApplicationCommandOptionChoice[]> {
  const { name, given } = innermost(data.name, data.options);
  const focused = given.find((option) => 'focused' in option && option.focused);
  const reader = focused && commands.get(name)?.options[focused.name]?.reader;
  if (!reader || !('value' in focused)) return [];
  return (await reader.suggest(app, actor, dropUnseen(storable(String(focused.value)))))
    .filter(({ value }) => value.length <= LABEL_LENGTH)
    .slice(0, 25)
    .map((found) => ({ name: shorten(oneLine(found.name), LABEL_LENGTH), value: found.value }));
}
