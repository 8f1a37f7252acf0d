import {
  type APIApplicationCommandBasicOption,
  ChannelType,
  ApplicationCommandOptionType as OptionType,
} from 'discord.js';
import type { MemberActor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import type { Question } from '../platform/errors.ts';

/** The most that Discord allows in a suggestion's label, and in its value. */
export const LABEL_LENGTH = 100;

/** Suggests values that are their own labels. */
export type Completer = (app: App, actor: MemberActor, typed: string) => Promise<string[]>;

/** After a paste, Discord's app submits a suggestion's label in place of its value, so whatever labels must read. */
export interface Reader {
  suggest(app: App, actor: MemberActor, typed: string): Promise<{ name: string; value: string }[]>;
  /** The value that a label stands for, which is used exactly. Undefined for any other text. */
  read(app: App, actor: MemberActor, typed: string, field: string): Promise<string | undefined>;
  /** What to ask when the command has refused this option's text. */
  ask?(
    app: App,
    actor: MemberActor,
    typed: string,
    refusal: { field: string; message: string },
  ): Promise<Question | undefined>;
}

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
  readonly reader: Reader | undefined;

  constructor(definition: Definition, reader?: Reader) {
    this.definition = { required: true, ...definition };
    this.reader = reader;
  }

  optional(): Option<Value | undefined> {
    return new Option({ ...this.definition, required: false }, this.reader);
  }
}

export function textOption(description: string, complete?: Completer): Option<string> {
  if (!complete) return new Option({ type: OptionType.String, description });
  return readOption(description, readerOf(complete));
}

export function readerOf(complete: Completer): Reader {
  return {
    suggest: async (app, actor, typed) =>
      (await complete(app, actor, typed)).map((value) => ({ name: value, value })),
    read: async () => undefined,
  };
}

export function readOption(description: string, reader: Reader): Option<string> {
  return new Option({ type: OptionType.String, description, autocomplete: true }, reader);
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
