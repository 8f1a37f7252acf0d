import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { nameKey } from '../identifiers/name.ts';
import { parseIdentifier, quoted } from '../identifiers/parse.ts';
import { Question } from '../platform/errors.ts';
import { playerLabel } from './labels.ts';
import { playersNamed, suggestPlayers } from './suggest.ts';

const MOST_OFFERED = 10;
const BUTTON_LENGTH = 80;

/** A name where an id was needed. */
export interface TypedName {
  field: string;
  name: string;
  /** Said before the question. */
  lead?: string;
  /** The whole input, with this id in the name's place. */
  withId(id: string): string;
}

/** Why a typed player was refused, and in which input. */
export interface Refused {
  field: string;
  message: string;
}

/** The question to ask in place of refusing a name where an id was needed. */
export async function askAboutName(
  app: App,
  actor: Actor,
  typed: string,
  { field, message }: Refused,
): Promise<Question | undefined> {
  const parsed = parseIdentifier(typed);
  if (parsed.ok && parsed.identifier.type !== 'name') return undefined;
  // Someone who wrote `name:` meant it, and should hear why it will not do here.
  const asked = parsed.ok ? { name: parsed.identifier.value, lead: message } : { name: typed };
  return whichPlayer(app, actor, { ...asked, field, withId: (id) => id });
}

/** Asks which player a name means, even if one matches: anyone can take any name. Undefined if nobody does. */
export async function whichPlayer(
  app: App,
  actor: Actor,
  { field, name, lead, withId }: TypedName,
): Promise<Question | undefined> {
  if (!nameKey(name)) return undefined;
  const exact = await playersNamed(await view(app, actor, 'viewer'), name);
  const all = [...exact, ...(await suggestPlayers(app, actor, name))];
  const found = [...new Map(all.map((candidate) => [candidate.value, candidate])).values()];
  if (found.length === 0) return undefined;

  const offered = found
    .sort((a, b) => Number(b.onlineOn !== undefined) - Number(a.onlineOn !== undefined))
    .slice(0, MOST_OFFERED);
  const more = found.length > offered.length ? ' More match: type more of the name to narrow them down.' : '';
  return new Question(
    field,
    `${lead ? `${lead}\n` : ''}Which player is ${quoted(name)}? Nothing is done until you pick one.${more}`,
    offered.map((candidate) => ({
      label: playerLabel(candidate, BUTTON_LENGTH),
      value: withId(candidate.value),
    })),
  );
}
