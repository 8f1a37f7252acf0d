import {
  type APIApplicationCommandBasicOption,
  ApplicationCommandOptionType,
  ApplicationCommandType,
  InteractionContextType,
  type RESTPutAPIApplicationCommandsJSONBody,
} from 'discord.js';
import type { Command, Registry } from './command.ts';

/** What Discord is told. No command has default permissions, which would hide it from staff who lack them. */
export function commandDefinitions(registry: Registry): RESTPutAPIApplicationCommandsJSONBody {
  return registry.commands.map((entry) => {
    const common = { name: entry.name, contexts: [InteractionContextType.Guild] };
    if (entry.kind === 'user') return { ...common, type: ApplicationCommandType.User };
    if (entry.kind === 'message') return { ...common, type: ApplicationCommandType.Message };
    const options =
      entry.kind === 'group'
        ? entry.commands.map((command) => ({
            type: ApplicationCommandOptionType.Subcommand as const,
            name: command.name,
            description: command.description,
            options: optionsOf(command),
          }))
        : optionsOf(entry);
    return { ...common, type: ApplicationCommandType.ChatInput, description: entry.description, options };
  });
}

function optionsOf(command: Command): APIApplicationCommandBasicOption[] {
  return Object.entries(command.options).map(([name, option]) => ({ name, ...option.definition }));
}
