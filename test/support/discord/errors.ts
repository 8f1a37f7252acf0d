/** A refusal that a correct bot also meets: a closed DM, a missing permission, a deleted channel. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: number,
    message: string,
    readonly errors?: object,
  ) {
    super(message);
  }

  get body(): object {
    return { message: this.message, code: this.code, errors: this.errors };
  }
}

/** A refusal that only a faulty bot meets. Its `detail` is recorded in `discord.violations`. */
export class Violation extends Refusal {
  constructor(
    readonly detail: string,
    ...answer: ConstructorParameters<typeof Refusal>
  ) {
    super(...answer);
  }
}

export function invalidForm(detail: string): Violation {
  const errors = { _errors: [{ code: 'BASE_TYPE_INVALID', message: detail }] };
  return new Violation(detail, 400, 50035, 'Invalid Form Body', errors);
}

const UNKNOWN_CODES = {
  Application: 10002,
  Channel: 10003,
  Guild: 10004,
  Member: 10007,
  Message: 10008,
  Role: 10011,
  User: 10013,
  Webhook: 10015,
  Ban: 10026,
  interaction: 10062,
};

export function found<T>(thing: T | undefined, kind: keyof typeof UNKNOWN_CODES): T {
  if (thing === undefined) throw new Refusal(404, UNKNOWN_CODES[kind], `Unknown ${kind}`);
  return thing;
}

export const missingAccess = (): Refusal => new Refusal(403, 50001, 'Missing Access');
export const missingPermissions = (): Refusal => new Refusal(403, 50013, 'Missing Permissions');
