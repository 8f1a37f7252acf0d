import { ChannelType, ApplicationCommandOptionType as Type } from 'discord.js';
import type { OptionDefinition } from '../limits/commands.ts';
import { type Entity, type Kind, kindOf, type Resolved } from './resolved.ts';

type OptionValue = string | number | boolean | Entity;
export type OptionValues = Record<string, OptionValue | undefined>;

const ENTITY_KINDS: Partial<Record<Type, Kind[]>> = {
  [Type.User]: ['users'],
  [Type.Role]: ['roles'],
  [Type.Mentionable]: ['users', 'roles'],
  [Type.Channel]: ['channels'],
  [Type.Attachment]: ['attachments'],
};

function fitsType({ type, channel_types }: OptionDefinition, value: OptionValue): boolean {
  if (channel_types?.length && !channel_types.includes(ChannelType.GuildText)) return false;
  if (typeof value === 'object') return ENTITY_KINDS[type]?.includes(kindOf(value)) ?? false;
  if (typeof value === 'string') return type === Type.String;
  if (typeof value === 'boolean') return type === Type.Boolean;
  return type === Type.Number || (type === Type.Integer && Number.isSafeInteger(value));
}

function faultIn(option: OptionDefinition, value: OptionValue): string | undefined {
  const { choices, min_length = 1, max_length = 6000, min_value = -Infinity, max_value = Infinity } = option;
  if (!fitsType(option, value)) return `takes a value of type ${Type[option.type]}`;
  if (choices?.length && !choices.some((choice) => choice.value === value)) {
    return `takes one of ${choices.map((choice) => choice.value).join(', ')}`;
  }
  if (typeof value === 'string' && (value.length < min_length || value.length > max_length)) {
    return `takes ${min_length} to ${max_length} characters`;
  }
  if (typeof value === 'number' && (value < min_value || value > max_value)) {
    return `takes a number from ${min_value} to ${max_value}`;
  }
  return undefined;
}

/** The options as Discord sends them. With `focused`, the user is still typing, so some may be missing. */
export function encodeOptions(
  command: string,
  definitions: OptionDefinition[],
  values: OptionValues,
  resolved: Resolved,
  focused?: string,
): object[] {
  const names = definitions.map(({ name }) => name);
  const unknown = Object.keys(values).find((name) => values[name] !== undefined && !names.includes(name));
  if (unknown)
    throw new Error(`${command} has no option "${unknown}". It has: ${names.join(', ') || 'none'}`);
  if (focused !== undefined && !definitions.some((it) => it.name === focused && it.autocomplete)) {
    throw new Error(`${command} does not autocomplete "${focused}"`);
  }
  return definitions.flatMap((option): object[] => {
    const { name, type } = option;
    const given = values[name];
    if (name === focused) return [{ name, type, value: String(given ?? ''), focused: true }];
    if (given === undefined) {
      if (option.required && focused === undefined) throw new Error(`${command} requires "${name}"`);
      return [];
    }
    const value = typeof given === 'string' ? given.trim() : given;
    const fault = faultIn(option, value);
    if (fault) throw new Error(`${command}: "${name}" ${fault}`);
    return [{ name, type, value: typeof value === 'object' ? resolved.add(value) : value }];
  });
}
