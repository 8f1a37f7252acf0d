import { isProse, type NameOf, spellMentions } from '../../platform/mentions.ts';
import { dropUnseen } from '../../platform/unseen.ts';

function clean(value: unknown): unknown {
  if (typeof value === 'string') return dropUnseen(value);
  return Array.isArray(value) ? value.map((item) => (typeof item === 'string' ? clean(item) : item)) : value;
}

/** A body or query as its sender saw it: with no unseen marks, and with names for mentions. A password is kept exactly. */
export async function readTyped(given: unknown, nameOf: NameOf): Promise<unknown> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return given;
  const fields: [string, unknown][] = [];
  for (const [field, sent] of Object.entries(given)) {
    const value = field === 'password' ? sent : clean(sent);
    fields.push([
      field,
      isProse(field) && typeof value === 'string' ? await spellMentions(value, nameOf) : value,
    ]);
  }
  return Object.fromEntries(fields);
}
