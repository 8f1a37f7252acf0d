export type RefusalCode =
  | 'invalid'
  | 'forbidden'
  | 'not_found'
  | 'conflict'
  | 'confirmation_required'
  | 'too_large'
  | 'rate_limited'
  | 'unavailable';

/** A request that we will not carry out. The message is plain text, fit to show: what is wrong, and what to do. */
export class Refusal extends Error {
  readonly code: RefusalCode;
  /** The input that is at fault, as the use case names it. */
  readonly field: string | undefined;
  /** The Discord users whom the message names as `<@id>`. Discord shows these, and no others, by name. */
  readonly userIds: readonly string[];

  constructor(code: RefusalCode, message: string, field?: string, userIds: readonly string[] = []) {
    super(message);
    this.name = 'Refusal';
    this.code = code;
    this.field = field;
    this.userIds = userIds;
  }
}

/** One thing that an input may mean. */
export interface Reading {
  label: string;
  /** The whole input, written so that it leaves no doubt. */
  value: string;
}

/**
 * Refuses an input that may mean several things. Discord shows a button for each reading, which repeats the call
 * with that value in `field`. Other callers get only the message, so it must say what to write.
 */
export class Question extends Refusal {
  declare readonly field: string;
  readonly readings: readonly Reading[];

  constructor(field: string, message: string, readings: readonly Reading[], userIds?: readonly string[]) {
    super('invalid', message, field, userIds);
    this.readings = readings;
  }
}

export const invalid = (field: string, message: string): Refusal => new Refusal('invalid', message, field);
export const forbidden = (message: string): Refusal => new Refusal('forbidden', message);
export const notFound = (message: string): Refusal => new Refusal('not_found', message);
export const conflict = (message: string): Refusal => new Refusal('conflict', message);

/** Stops a step that is hard to undo, saying what it will do. The caller may repeat it with `confirmed`. */
export function requireConfirmation(
  confirmed: boolean | undefined,
  whatWillHappen: string,
  userIds?: readonly string[],
): void {
  if (!confirmed) throw new Refusal('confirmation_required', whatWillHappen, undefined, userIds);
}

/** Why the program cannot run, as one sentence with the remedy. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function messageOf(error: unknown): string {
  // Node gives an empty message when every address of a host refuses.
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
}
