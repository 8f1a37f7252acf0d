import { ButtonStyle, ComponentType as Type } from 'discord.js';
import { z } from 'zod';
import { allDifferent, text } from './check.ts';

const customId = z.string().min(1).max(100);

const button = z
  .looseObject({
    type: z.literal(Type.Button),
    style: z.int().min(1).max(5),
    label: text(80).optional(),
    emoji: z.looseObject({ name: z.string().nullish() }).optional(),
    custom_id: customId.optional(),
    url: z
      .url({ protocol: /^(https?|discord)$/ })
      .max(512)
      .optional(),
    disabled: z.boolean().optional(),
  })
  .refine((it) => it.label || it.emoji, 'a button needs a label or an emoji')
  .refine(
    (it) => (it.style === ButtonStyle.Link ? it.url && !it.custom_id : it.custom_id && !it.url),
    'a link button has only a url, and any other button only a custom_id',
  );
export type Button = z.infer<typeof button>;

const selectOption = z.looseObject({
  label: text(100),
  value: text(100),
  description: z.string().max(100).optional(),
  default: z.boolean().optional(),
});

const select = z
  .looseObject({
    type: z.literal([
      Type.StringSelect,
      Type.UserSelect,
      Type.RoleSelect,
      Type.MentionableSelect,
      Type.ChannelSelect,
    ]),
    custom_id: customId,
    placeholder: z.string().max(150).optional(),
    options: z.array(selectOption).max(25).default([]),
    min_values: z.int().min(0).max(25).default(1),
    max_values: z.int().min(1).max(25).default(1),
    disabled: z.boolean().optional(),
    required: z.boolean().optional(),
  })
  .refine((it) => it.min_values <= it.max_values, 'min_values is above max_values')
  .refine(
    (it) => it.type !== Type.StringSelect || it.options.length >= it.max_values,
    'a select menu needs at least max_values options',
  )
  .refine((it) => allDifferent(it.options.map(({ value }) => value)), 'option values must differ')
  .refine(
    (it) => it.options.filter((option) => option.default).length <= it.max_values,
    'more options are preselected than max_values',
  );
export type Select = z.infer<typeof select>;

const row = z
  .looseObject({
    type: z.literal(Type.ActionRow, 'the stand-in knows only action rows in a message'),
    components: z
      .array(z.discriminatedUnion('type', [button, select]))
      .min(1)
      .max(5),
  })
  .refine(
    ({ components }) => components.length === 1 || components.every(({ type }) => type === Type.Button),
    'a select menu needs a row of its own',
  );
export type Row = z.infer<typeof row>;

export const rows = z
  .array(row)
  .max(5)
  .refine(
    (all) => allDifferent(all.flatMap((it) => it.components).flatMap((it) => it.custom_id ?? [])),
    'each custom_id must be unique in a message',
  );

const textInput = z
  .looseObject({
    type: z.literal(Type.TextInput),
    custom_id: customId,
    style: z.literal([1, 2]),
    label: z.null('a text input inside a Label has no label of its own').optional(),
    min_length: z.int().min(0).max(4000).default(0),
    max_length: z.int().min(1).max(4000).default(4000),
    required: z.boolean().default(true),
    value: z.string().optional(),
    placeholder: z.string().max(100).optional(),
  })
  .refine((it) => it.min_length <= it.max_length, 'min_length is above max_length')
  .refine(
    ({ value, min_length, max_length }) =>
      !value || (value.length >= min_length && value.length <= max_length),
    'the prefilled value is outside min_length and max_length',
  );
export type TextInput = z.infer<typeof textInput>;

const label = z.looseObject({
  type: z.literal(Type.Label),
  label: text(45),
  description: z.string().max(100).optional(),
  component: z.discriminatedUnion('type', [textInput, select]),
});

const textDisplay = z.looseObject({ type: z.literal(Type.TextDisplay), content: text(4000) });

export const modal = z
  .object({
    custom_id: customId,
    title: text(45),
    components: z
      .array(z.discriminatedUnion('type', [label, textDisplay], 'inputs go inside Label components'))
      .min(1)
      .max(5),
  })
  .refine(
    ({ components }) =>
      allDifferent(components.flatMap((it) => (it.type === Type.Label ? it.component.custom_id : []))),
    'each custom_id must be unique in a modal',
  );
export type ModalDefinition = z.infer<typeof modal>;
