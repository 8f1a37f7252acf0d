import type { Actor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import type { Question } from '../platform/errors.ts';
import { askAboutName, type Refused, whichPlayer } from '../players/picker.ts';
import { namesPlayer, splitPlayers } from './player-list.ts';

/** As `askAboutName`, for a list of players: it asks about the first bare name among them. */
export async function askAboutNames(
  app: App,
  actor: Actor,
  typed: string,
  refused: Refused,
): Promise<Question | undefined> {
  const parts = splitPlayers(typed);
  const at = parts.findIndex((part) => !namesPlayer(part));
  // A name can hold commas too.
  const whole = await askAboutName(app, actor, typed, refused);
  if (whole || at < 0) return whole;
  const withId = (id: string): string => parts.with(at, id).join(', ');
  return whichPlayer(app, actor, { field: refused.field, name: parts[at] ?? '', withId });
}
