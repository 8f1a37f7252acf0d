import {
  type APIApplicationCommandInteractionDataOption,
  type APIInteraction,
  type APIInteractionDataResolved,
  type APIModalSubmission,
  ApplicationCommandType,
  ComponentType,
  InteractionType,
  ApplicationCommandOptionType as OptionType,
} from 'discord.js';
import type { Options } from '../command.ts';
import type { OptionValue } from '../options.ts';
import { parseCustomId } from '../payload.ts';
import { contentOf } from './message-content.ts';

/** What the user asked for, as plain data that can be stored and run again. */
export type Call =
  | { kind: 'command'; name: string; options: Options }
  | { kind: 'action'; name: string; args: string[]; values: string[] };

type DataOption = APIApplicationCommandInteractionDataOption;

export function callOf(interaction: Exclude<APIInteraction, { type: InteractionType.Ping }>): Call {
  if (
    interaction.type === InteractionType.MessageComponent ||
    interaction.type === InteractionType.ModalSubmit
  ) {
    const { action, args } = parseCustomId(interaction.data.custom_id);
    return {
      kind: 'action',
      name: action,
      args,
      values: 'values' in interaction.data ? interaction.data.values : [],
    };
  }
  const { data } = interaction;
  if (data.type === ApplicationCommandType.User) {
    const target = { id: data.target_id, username: data.resolved.users[data.target_id]?.username ?? '' };
    return { kind: 'command', name: data.name, options: { target } };
  }
  if (data.type === ApplicationCommandType.Message) {
    const message = data.resolved.messages[data.target_id];
    const target = message && {
      id: message.id,
      channelId: message.channel_id,
      author: { id: message.author.id, username: message.author.username },
      ...contentOf(message),
    };
    return { kind: 'command', name: data.name, options: target ? { target } : {} };
  }
  const { name, given } = innermost(data.name, 'options' in data ? data.options : []);
  const resolved = 'resolved' in data ? data.resolved : undefined;
  const options = given.flatMap((option) => {
    const value = valueOfOption(option, resolved);
    return value === undefined ? [] : [[option.name, value]];
  });
  return { kind: 'command', name, options: Object.fromEntries(options) };
}

/** The subcommand's full name, and its options. */
export function innermost(name: string, options: DataOption[] = []): { name: string; given: DataOption[] } {
  const [first] = options;
  return first?.type === OptionType.Subcommand
    ? { name: `${name} ${first.name}`, given: first.options ?? [] }
    : { name, given: options };
}

function valueOfOption(option: DataOption, resolved?: APIInteractionDataResolved): OptionValue | undefined {
  if (option.type === OptionType.User) {
    return { id: option.value, username: resolved?.users?.[option.value]?.username ?? '' };
  }
  if (option.type === OptionType.Attachment) {
    const file = resolved?.attachments?.[option.value];
    return file && { name: file.filename, url: file.url, size: file.size };
  }
  return 'value' in option ? option.value : undefined;
}

export function formOf(submission: APIModalSubmission): Record<string, string> {
  const inputs = submission.components.flatMap((part) => {
    if (part.type === ComponentType.Label) return [part.component];
    return part.type === ComponentType.ActionRow ? part.components : [];
  });
  return Object.fromEntries(
    inputs.flatMap((input) =>
      input.type === ComponentType.TextInput ? [[input.custom_id, input.value ?? '']] : [],
    ),
  );
}
