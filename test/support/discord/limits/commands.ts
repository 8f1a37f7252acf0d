import { ApplicationCommandType as CommandType, ApplicationCommandOptionType as Type } from 'discord.js';
import { z } from 'zod';
import { allDifferent, text, totalLength } from './check.ts';

const SLASH_NAME = /^[-_'\p{Ll}\p{Lo}\p{N}]{1,32}$/u;
const SLASH_NAME_RULE = 'a name is 1-32 lower-case characters, with no spaces';

export const choices = z
  .array(z.object({ name: text(100), value: z.union([z.string().max(100), z.number()]) }))
  .max(25);
export type Choice = z.infer<typeof choices>[number];

const optionFields = z.looseObject({
  type: z.enum(Type),
  name: z.string().regex(SLASH_NAME, SLASH_NAME_RULE),
  description: text(100),
  required: z.boolean().optional(),
  autocomplete: z.boolean().optional(),
  choices: choices.optional(),
  channel_types: z.array(z.int()).optional(),
  min_value: z.number().optional(),
  max_value: z.number().optional(),
  min_length: z.int().min(0).max(6000).optional(),
  max_length: z.int().min(1).max(6000).optional(),
});
export type OptionDefinition = z.infer<typeof optionFields> & { options?: OptionDefinition[] };

export const isBranch = ({ type }: OptionDefinition): boolean =>
  type === Type.Subcommand || type === Type.SubcommandGroup;

function nestsProperly({ type, options = [] }: OptionDefinition): boolean {
  if (type === Type.SubcommandGroup) return options.every((child) => child.type === Type.Subcommand);
  return type === Type.Subcommand ? !options.some(isBranch) : options.length === 0;
}

function choicesFitType({ type, autocomplete, choices = [] }: OptionDefinition): boolean {
  if (type === Type.String) return choices.every(({ value }) => typeof value === 'string');
  if (type === Type.Integer) return choices.every(({ value }) => Number.isSafeInteger(value));
  if (type === Type.Number) return choices.every(({ value }) => typeof value === 'number');
  return !autocomplete && choices.length === 0;
}

const option: z.ZodType<OptionDefinition> = z.lazy(() =>
  optionFields
    .extend({ options: options.optional() })
    .refine((it) => !(it.autocomplete && it.choices?.length), 'choices and autocomplete exclude each other')
    .refine((it) => !(isBranch(it) && it.required), 'a subcommand cannot be required')
    .refine(choicesFitType, 'the choices or autocomplete do not fit the type')
    .refine(nestsProperly, 'only a group holds subcommands, and only a subcommand holds options'),
);

const options = z
  .array(option)
  .max(25)
  .refine((all) => allDifferent(all.map(({ name }) => name)), 'option names must differ')
  .refine((all) => all.every(isBranch) || !all.some(isBranch), 'subcommands cannot stand beside options')
  .refine(
    (all) => all.every((it, index) => !it.required || index === 0 || all[index - 1]?.required),
    'required options must come first',
  );

function size(part: Pick<OptionDefinition, 'name' | 'description' | 'choices' | 'options'>): number {
  const choiceTexts = (part.choices ?? []).flatMap(({ name, value }) => [name, value]);
  const own = totalLength([part.name, part.description, ...choiceTexts]);
  return (part.options ?? []).reduce((sum, child) => sum + size(child), own);
}

const command = z
  .looseObject({
    type: z.literal([CommandType.ChatInput, CommandType.User, CommandType.Message]).default(1),
    name: text(32),
    description: z.string().max(100).default(''),
    options: options.optional(),
    default_member_permissions: z.string().regex(/^\d+$/).nullish(),
  })
  .superRefine((it, context) => {
    const fault = (message: string) =>
      context.addIssue({ code: 'custom', message: `${it.name}: ${message}` });
    if (it.type !== CommandType.ChatInput) {
      if (it.description || it.options?.length) fault('a context menu has no description or options');
      return;
    }
    if (!SLASH_NAME.test(it.name)) fault(SLASH_NAME_RULE);
    if (!it.description) fault('a description is required');
    if (size(it) > 8000) fault('a command holds at most 8000 characters');
  });
export type Command = z.infer<typeof command> & { id: string };

const MOST_COMMANDS = { [CommandType.ChatInput]: 100, [CommandType.User]: 15, [CommandType.Message]: 15 };

export const commandList = z
  .array(command)
  .refine((all) => allDifferent(all.map(({ type, name }) => `${type} ${name}`)), 'command names must differ')
  .refine(
    (all) => all.every(({ type }) => all.filter((it) => it.type === type).length <= MOST_COMMANDS[type]),
    'at most 100 slash commands, and 15 context menus of each kind',
  );
