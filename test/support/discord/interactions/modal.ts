import { ComponentType } from 'discord.js';
import type { ModalDefinition, Select, TextInput } from '../limits/components.ts';
import type { Origin } from './interaction.ts';

export interface ModalField {
  custom_id: string;
  label: string;
  description?: string;
  placeholder?: string;
  required: boolean;
  /** What a text input is prefilled with. */
  value?: string;
  component: TextInput | Select;
}

export class Modal {
  readonly title: string;
  readonly custom_id: string;
  readonly fields: ModalField[];
  readonly components: ModalDefinition['components'];
  readonly #origin: Origin;

  constructor({ title, custom_id, components }: ModalDefinition, origin: Origin) {
    this.title = title;
    this.custom_id = custom_id;
    this.components = components;
    this.#origin = origin;
    this.fields = components
      .filter((it) => it.type === ComponentType.Label)
      .map(({ label, description, component }) => ({
        custom_id: component.custom_id,
        label,
        description,
        placeholder: component.placeholder,
        required: component.required ?? true,
        value: component.type === ComponentType.TextInput ? component.value : undefined,
        component,
      }));
  }

  get origin(): Origin {
    return this.#origin;
  }
}
