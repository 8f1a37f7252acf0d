import type { Question } from '../../platform/errors.ts';
import type { Choice } from '../reply.ts';
import type { Asked, Draft } from './drafts.ts';

const PICK = 'pick:';

export function askedOf({ field, readings }: Question): Asked {
  return { field, values: readings.map(({ value }) => value) };
}

export function choicesOf({ readings }: Question): Choice[] {
  return readings.map(({ label }, index) => ({ label, answer: `${PICK}${index}` }));
}

export function isPick(answer: string): boolean {
  return answer.startsWith(PICK);
}

/** The draft as if the picked value had been typed, so that it holds through any further question. */
export function withPick(draft: Draft, answer: string): Draft {
  const { call, form, asked } = draft;
  const value = asked?.values[Number(answer.slice(PICK.length))];
  if (!asked || value === undefined) return draft;
  const pick = { [asked.field]: value };
  const picked = { ...draft.picked, ...pick };
  if (form && asked.field in form) return { call, form: { ...form, ...pick }, picked };
  return {
    call: call.kind === 'command' ? { ...call, options: { ...call.options, ...pick } } : call,
    form,
    picked,
  };
}
