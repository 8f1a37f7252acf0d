/** How one order went. A connection that breaks throws a `GameError` instead. */
export interface Outcome {
  ok: boolean;
  error?: string;
  /** The batch gave way to newer work before this order was done. It is no failure: send it again. */
  postponed?: true;
}

export type FailureKind =
  'refused' | 'timeout' | 'password' | 'wrong_game' | 'closed' | 'unreachable' | 'oversize' | 'certificate';

/** The connection is over, and the outcome of whatever was in flight is unknown. The message is fit to show. */
export class GameError extends Error {
  readonly kind: FailureKind;
  /** The game only hung up, as it does for a wrong password but may also do while it starts. */
  readonly guessed: boolean;

  constructor(kind: FailureKind, message: string, guessed = false) {
    super(message);
    this.name = 'GameError';
    this.kind = kind;
    this.guessed = guessed;
  }
}

/** Asked between the orders of a batch. Once it gives true, the rest may be postponed. */
export type GiveWay = () => boolean;
