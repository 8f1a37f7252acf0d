import type {
  APIApplicationCommandAutocompleteInteraction,
  APIApplicationCommandOptionChoice,
} from 'discord.js';
import type { MemberActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import { oneLine, shorten, storable } from '../../platform/text.ts';
import type { Command } from '../command.ts';
import { innermost } from './call.ts';

export async function suggestionsFor(
  app: App,
  actor: MemberActor,
  commands: Map<string, Command>,
  { data }: APIApplicationCommandAutocompleteInteraction,
): Promise<APIApplicationCommandOptionChoice[]> {
  const { name, given } = innermost(data.name, data.options);
  const focused = given.find((option) => 'focused' in option && option.focused);
  const complete = focused && commands.get(name)?.options[focused.name]?.complete;
  if (!complete || !('value' in focused)) return [];
  return (await complete(app, actor, storable(String(focused.value))))
    .map((found) => (typeof found === 'string' ? { name: found, value: found } : found))
    .filter(({ value }) => value.length <= 100)
    .slice(0, 25)
    .map((found) => ({ name: shorten(oneLine(found.name), 100), value: found.value }));
}
