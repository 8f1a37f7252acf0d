import {
  type APIApplicationCommandBasicOption,
  ChannelType,
  ApplicationCommandOptionType as OptionType,
} from 'discord.js';
import type { MemberActor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import type { Suggestion } from '../players/suggest.ts';

export type Completer = (app: App, actor: MemberActor, typed: string) => Promise<(Suggestion | string)[]>;

export interface UserValue {
  id: string;
  username: string;
}

export interface FileValue {
  name: string;
  url: string;
  size: number;
}

export interface MessageValue {
  id: string;
  channelId: string;
  author: UserValue;
  text: string;
  files: string[];
}

export type OptionValue = string | number | boolean | UserValue | FileValue | MessageValue;

type Definition = APIApplicationCommandBasicOption extends infer Each
  ? Each extends unknown
    ? Omit<Each, 'name'>
    : never
  : never;

/** A slash command's option. `Value` is what the command is given for it. */
export class Option<Value> {
  declare readonly value: Value;
  readonly definition: Definition;
  readonly complete: Completer | undefined;

  constructor(definition: Definition, complete?: Completer) {
    this.definition = { required: true, ...definition };
    this.complete = complete;
  }

  optional(): Option<Value | undefined> {
    return new Option({ ...this.definition, required: false }, this.complete);
  }
}

export function textOption(description: string, complete?: Completer): Option<string> {
  const text = { type: OptionType.String, description } as const;
  return new Option(complete ? { ...text, autocomplete: true } : text, complete);
}

/** `choices` gives each value's label. */
export function choiceOption<Value extends string>(
  description: string,
  choices: Record<Value, string>,
): Option<Value> {
  const listed = Object.entries<string>(choices).map(([value, name]) => ({ name, value }));
  return new Option({ type: OptionType.String, description, choices: listed });
}

export function integerOption(description: string, min: number, max: number): Option<number> {
  return new Option({ type: OptionType.Integer, description, min_value: min, max_value: max });
}

export function flagOption(description: string): Option<boolean> {
  return new Option({ type: OptionType.Boolean, description });
}

export function userOption(description: string): Option<UserValue> {
  return new Option({ type: OptionType.User, description });
}

/** Gives the role's id. */
export function roleOption(description: string): Option<string> {
  return new Option({ type: OptionType.Role, description });
}

/** Gives the channel's id. */
export function channelOption(description: string): Option<string> {
  const types = [ChannelType.GuildText, ChannelType.GuildAnnouncement] as const;
  return new Option({ type: OptionType.Channel, description, channel_types: [...types] });
}

export function fileOption(description: string): Option<FileValue> {
  return new Option({ type: OptionType.Attachment, description });
}
