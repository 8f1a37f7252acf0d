import type { RawFile } from '@discordjs/rest';
import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIComponentInMessageActionRow,
  type APIModalInteractionResponseCallbackData,
  type APIStringSelectComponent,
  ButtonStyle,
  ComponentType,
  type RESTPostAPIChannelMessageJSONBody,
  TextInputStyle,
} from 'discord.js';
import type { Button } from '../access/outbox/message.ts';
import { slices } from '../db/sql.ts';
import { shorten } from '../platform/text.ts';
import type { Form, Reply, Select } from './reply.ts';

export const CONTENT_LIMIT = 2_000;
export const EMBED_LIMIT = 4_096;
const STYLES = {
  primary: ButtonStyle.Primary,
  success: ButtonStyle.Success,
  danger: ButtonStyle.Danger,
} as const;

export interface Payload {
  body: Pick<
    RESTPostAPIChannelMessageJSONBody,
    'content' | 'embeds' | 'components' | 'allowed_mentions' | 'attachments'
  >;
  files: RawFile[];
}

export function customId(action: string, args: readonly string[] = []): string {
  return [action, ...args].join('|');
}

export function parseCustomId(id: string): { action: string; args: string[] } {
  const [action = '', ...args] = id.split('|');
  return { action, args };
}

/**
 * A message within Discord's limits. Long text moves to an embed, and longer text to a file, so none is lost.
 * Every field is set, since an edit keeps what it leaves out and does not inherit `allowed_mentions`.
 */
export function toPayload({ text, buttons = [], select, files = [], ping }: Reply): Payload {
  const fits = text.length <= CONTENT_LIMIT;
  const overflows = text.length > EMBED_LIMIT;
  const description = overflows ? `${wholeLines(text, EMBED_LIMIT - 50)}\n… the rest is in the file.` : text;
  const attached = overflows ? [...files, { name: 'reply.txt', data: Buffer.from(text) }] : files;
  const rows: APIComponentInMessageActionRow[][] = [
    ...(select ? [[toSelect(select)]] : []),
    ...slices(buttons.map(toButton), 5),
  ];
  return {
    body: {
      content: fits ? text : '',
      embeds: fits ? [] : [{ description }],
      components: rows.slice(0, 5).map(toRow),
      allowed_mentions: { parse: [], ...ping },
      attachments: attached.map(({ name }, id) => ({ id, filename: name })),
    },
    files: attached,
  };
}

export function toModal(form: Form, id: string): APIModalInteractionResponseCallbackData {
  return {
    custom_id: id,
    title: shorten(form.title, 45),
    components: form.fields.map((field) => ({
      type: ComponentType.Label,
      label: shorten(field.label, 45),
      description: field.hint && shorten(field.hint, 100),
      component: {
        type: ComponentType.TextInput,
        custom_id: field.id,
        style: field.long ? TextInputStyle.Paragraph : TextInputStyle.Short,
        required: !field.optional,
        value: field.value || undefined,
        max_length: field.max,
      },
    })),
  };
}

function wholeLines(text: string, max: number): string {
  const end = text.lastIndexOf('\n', max);
  return end > 0 ? text.slice(0, end) : shorten(text, max);
}

function toRow(
  components: APIComponentInMessageActionRow[],
): APIActionRowComponent<APIComponentInMessageActionRow> {
  return { type: ComponentType.ActionRow, components };
}

function toButton(button: Button): APIButtonComponent {
  const common = { type: ComponentType.Button, label: shorten(button.label, 80) } as const;
  if ('url' in button) return { ...common, style: ButtonStyle.Link, url: button.url };
  const style = button.style ? STYLES[button.style] : ButtonStyle.Secondary;
  return { ...common, style, custom_id: customId(button.action, button.args) };
}

function toSelect(select: Select): APIStringSelectComponent {
  const options = select.options.slice(0, 25);
  return {
    type: ComponentType.StringSelect,
    custom_id: customId(select.action, select.args),
    placeholder: select.placeholder,
    min_values: select.many ? 0 : 1,
    max_values: select.many ? options.length : 1,
    options: options.map(({ label, value, description, picked }) => ({
      label: shorten(label, 100),
      value,
      description: description ? shorten(description, 100) : undefined,
      default: picked,
    })),
  };
}
