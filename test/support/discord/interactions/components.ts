import { InteractionType, ComponentType as Type } from 'discord.js';
import type { Select } from '../limits/components.ts';
import { Message } from '../model/message.ts';
import { buttonsIn, labelOf } from '../model/message-view.ts';
import { type Caller, deliver } from './deliver.ts';
import type { Reply } from './reply.ts';
import { type Entity, type Kind, kindOf, Resolved } from './resolved.ts';

/** `undefined` is allowed, and refused with a clear error, so that a test can pass `member.dms[0]`. */
export type Pressable = Message | Reply | undefined;
export type Selection = string | Entity | (string | Entity)[];

const MENU_KINDS: Record<Select['type'], Kind[]> = {
  [Type.StringSelect]: [],
  [Type.UserSelect]: ['users'],
  [Type.RoleSelect]: ['roles'],
  [Type.MentionableSelect]: ['users', 'roles'],
  [Type.ChannelSelect]: ['channels'],
};

function messageOf(target: Pressable): Message {
  const message = target instanceof Message ? target : target?.message;
  if (!message) throw new Error('There is no message to act on: none was sent, or the reply is a modal');
  if (message.deleted) throw new Error(`The message has been deleted. It said: ${message.plain}`);
  return message;
}

function use(caller: Caller, message: Message, name: string, data: object): Promise<Reply> {
  return deliver(caller, {
    type: InteractionType.MessageComponent,
    name,
    channel: message.channel,
    message,
    data,
  });
}

/** The item with exactly this label, or else the first whose label starts with it or matches it. */
export function byLabel<T>(items: T[], label: (item: T) => string, wanted: string | RegExp): T | undefined {
  if (wanted instanceof RegExp) return items.find((item) => label(item).search(wanted) >= 0);
  return items.find((item) => label(item) === wanted) ?? items.find((item) => label(item).startsWith(wanted));
}

export async function press(caller: Caller, target: Pressable, label: string | RegExp): Promise<Reply> {
  const message = messageOf(target);
  const button = byLabel(buttonsIn(message.components), labelOf, label);
  if (!button) {
    throw new Error(
      `No button "${label}" among [${message.buttons.join(', ')}]. The message says: ${message.plain}`,
    );
  }
  const name = `Button "${labelOf(button)}"`;
  if (button.disabled) throw new Error(`${name} is disabled`);
  if (!button.custom_id) throw new Error(`${name} is a link to ${button.url}, and the bot is not told of it`);
  return use(caller, message, name, { component_type: Type.Button, custom_id: button.custom_id });
}

export async function pressId(caller: Caller, target: Pressable, customId: string): Promise<Reply> {
  return use(caller, messageOf(target), `Button ${customId}`, {
    component_type: Type.Button,
    custom_id: customId,
  });
}

/** The values that a menu sends for a selection, in a message or in a modal. */
export function selectedValues(menu: Select, selection: Selection, resolved: Resolved): string[] {
  const picks = [selection].flat();
  const { custom_id, options, min_values, max_values } = menu;
  if (picks.length < min_values || picks.length > max_values) {
    throw new Error(`Menu ${custom_id} takes ${min_values} to ${max_values} values, not ${picks.length}`);
  }
  return picks.map((pick) => {
    if (typeof pick !== 'string') {
      if (MENU_KINDS[menu.type].includes(kindOf(pick))) return resolved.add(pick);
      throw new Error(`Menu ${custom_id} is a ${Type[menu.type]}, and takes no ${kindOf(pick)}`);
    }
    const option =
      options.find(({ value }) => value === pick) ?? byLabel(options, ({ label }) => label, pick);
    if (option) return option.value;
    throw new Error(
      `Menu ${custom_id} has no option "${pick}" among [${options.map((it) => it.label).join(', ')}]`,
    );
  });
}

export async function select(
  caller: Caller,
  target: Pressable,
  selection: Selection,
  which = '',
): Promise<Reply> {
  const message = messageOf(target);
  const menus = message.components.flatMap((row) => row.components).filter((it) => it.type !== Type.Button);
  const menu = menus.find((it) => it.custom_id === which || (it.placeholder ?? '').startsWith(which));
  if (!menu) throw new Error(`No such select menu. The message says: ${message.plain}`);
  const name = `Menu ${menu.custom_id}`;
  if (menu.disabled) throw new Error(`${name} is disabled`);
  const resolved = new Resolved(caller.world, message.channel);
  const values = selectedValues(menu, selection, resolved);
  return use(caller, message, name, {
    component_type: menu.type,
    custom_id: menu.custom_id,
    values,
    resolved: resolved.data,
  });
}
