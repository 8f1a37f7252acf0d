import { Question, Refusal } from '../../../../platform/errors.ts';
import type { Refused } from '../../../../players/picker.ts';

/** For `catch`: a `player` that was refused may be a name, and is then asked about as Discord would. */
export function askInstead(ask: (refused: Refused) => Promise<Question | undefined>) {
  return async (error: unknown): Promise<never> => {
    const badPlayer = error instanceof Refusal && error.code === 'invalid' && error.field === 'player';
    if (!badPlayer || error instanceof Question) throw error;
    throw (await ask({ field: 'player', message: error.message })) ?? error;
  };
}

/** For `catch`: a search that is refused is shown under the search box, where it can be typed again. */
export function keepRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}

/** For `catch`: a name that is taken, or the like, is shown beside this field and not above the page. */
export function conflictIn(field: string) {
  return (error: unknown): never => {
    if (!(error instanceof Refusal) || error.code !== 'conflict' || error.field) throw error;
    throw new Refusal(error.code, error.message, field, error.userIds);
  };
}
