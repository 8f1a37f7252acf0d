import { digestOf, type Shown, shownField, wasEdited } from '../../platform/shown.ts';
import type { Context } from '../command.ts';
import type { Field } from '../reply.ts';

type Texts = Partial<Record<string, string>>;

/** The digests of the fields that a modal fills in from stored values, to be kept with its draft's picks. */
export function digestsOf(fields: readonly Field[]): Record<string, string> {
  return Object.fromEntries(
    fields.flatMap(({ id, value }) => (value === undefined ? [] : [[shownField(id), digestOf(value)]])),
  );
}

/** The fields of a modal that is opened again. One that was left alone shows its present value. */
export function withTyped(fields: readonly Field[], typed: Texts = {}, picked: Texts = {}): Field[] {
  return fields.map((field) => {
    const leftAlone = digestOf(typed[field.id]) === picked[shownField(field.id)];
    return { ...field, value: leftAlone ? field.value : (typed[field.id] ?? field.value) };
  });
}

/** What was typed into a modal's field in place of `stored`. Undefined if it was left alone. */
export function editedText({ form, picked }: Context, id: string, stored: Shown): string | undefined {
  const typed = form?.[id];
  if (typed === undefined) return undefined;
  return wasEdited(id, { typed, shown: picked[shownField(id)], stored }) ? typed : undefined;
}
