import type { MemberActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import { Question, Refusal } from '../../platform/errors.ts';
import { isProse, type NameOf, spellMentions } from '../../platform/mentions.ts';
import { dropUnseen } from '../../platform/unseen.ts';
import type { Command, Options } from '../command.ts';

/** Who typed, and where the names of what they mentioned are found. */
export interface Typist {
  app: App;
  actor: MemberActor;
  nameOf: NameOf;
}

async function asSeen({ nameOf }: Typist, field: string, typed: string): Promise<string> {
  if (field === 'password') return typed;
  const text = dropUnseen(typed);
  return isProse(field) ? spellMentions(text, nameOf) : text;
}

/** The options as their sender saw them: no unseen marks, names for mentions, and values for suggestions' labels. */
export async function readOptions(typist: Typist, command: Command, options: Options): Promise<Options> {
  const read = { ...options };
  for (const [name, typed] of Object.entries(options)) {
    if (typeof typed !== 'string') continue;
    const text = dropUnseen(typed).trim();
    const value = command.options[name]?.reader?.read(typist.app, typist.actor, text, name);
    read[name] = (await unlessForbidden(value)) ?? (await asSeen(typist, name, text));
  }
  return read;
}

export async function readForm(
  typist: Typist,
  form: Record<string, string>,
): Promise<Record<string, string>> {
  const read = { ...form };
  for (const [field, typed] of Object.entries(form)) read[field] = await asSeen(typist, field, typed);
  return read;
}

/** The question that the option at fault can ask in place of a refusal, if there is one. */
export async function questionFor(
  app: App,
  actor: MemberActor,
  command: Command,
  typed: Options,
  error: unknown,
): Promise<Question | undefined> {
  if (!(error instanceof Refusal) || error instanceof Question || !error.field) return undefined;
  const text = typed[error.field];
  if (error.code !== 'invalid' || typeof text !== 'string') return undefined;
  const { field, message } = error;
  return unlessForbidden(command.options[field]?.reader?.ask?.(app, actor, text, { field, message }));
}

/** Someone who may not see an option's suggestions is helped by none, and the command itself says what they may do. */
async function unlessForbidden<T>(help: Promise<T> | undefined): Promise<T | undefined> {
  try {
    return await help;
  } catch (error) {
    if (error instanceof Refusal && error.code === 'forbidden') return undefined;
    throw error;
  }
}
