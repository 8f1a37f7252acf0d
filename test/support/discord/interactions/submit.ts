import { InteractionType, ComponentType as Type } from 'discord.js';
import type { Select, TextInput } from '../limits/components.ts';
import { byLabel, type Selection, selectedValues } from './components.ts';
import { type Caller, deliver } from './deliver.ts';
import type { Modal } from './modal.ts';
import type { Reply } from './reply.ts';
import { Resolved } from './resolved.ts';

export type FieldValues = Record<string, Selection>;

function customIdOf({ title, fields }: Modal, key: string): string {
  const field = fields.find((it) => it.custom_id === key) ?? byLabel(fields, (it) => it.label, key);
  if (field) return field.custom_id;
  const known = fields.map((it) => `${it.label} (${it.custom_id})`).join(', ');
  throw new Error(`Modal "${title}" has no field "${key}". It has: ${known}`);
}

function typed(label: string, input: TextInput, given: Selection | undefined): string {
  const value = given ?? input.value ?? '';
  if (typeof value !== 'string') throw new Error(`Field "${label}" takes text`);
  if (value === '' && input.required) throw new Error(`Field "${label}" is required`);
  if (value !== '' && (value.length < input.min_length || value.length > input.max_length)) {
    throw new Error(`Field "${label}" takes ${input.min_length} to ${input.max_length} characters`);
  }
  return value;
}

function picked(label: string, menu: Select, given: Selection | undefined, resolved: Resolved): string[] {
  const picks = [given ?? menu.options.filter((it) => it.default).map((it) => it.value)].flat();
  if (picks.length > 0) return selectedValues(menu, picks, resolved);
  if (menu.required ?? true) throw new Error(`Field "${label}" is required`);
  return [];
}

export async function submit(caller: Caller, { modal, plain }: Reply, values: FieldValues): Promise<Reply> {
  if (!modal) throw new Error(`The bot opened no modal. It said: ${plain}`);
  const given = new Map(Object.entries(values).map(([key, value]) => [customIdOf(modal, key), value]));
  const resolved = new Resolved(caller.world, modal.origin.channel);
  const components = modal.components.map((part, index) => {
    const id = index * 2 + 1;
    if (part.type !== Type.Label) return { type: part.type, id };
    const { label, component } = part;
    const { type, custom_id } = component;
    const answer =
      component.type === Type.TextInput
        ? { value: typed(label, component, given.get(custom_id)) }
        : { values: picked(label, component, given.get(custom_id), resolved) };
    return { type: part.type, id, component: { type, id: id + 1, custom_id, ...answer } };
  });
  const data = { custom_id: modal.custom_id, components, resolved: resolved.data };
  return deliver(caller, {
    type: InteractionType.ModalSubmit,
    name: `Modal "${modal.title}"`,
    data,
    ...modal.origin,
  });
}
