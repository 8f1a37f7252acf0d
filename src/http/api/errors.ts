import { z } from '@hono/zod-openapi';
import type { App } from '../../db/app.ts';
import { DATABASE_DOWN, isDatabaseOutage } from '../../db/outage.ts';
import { Refusal } from '../../platform/errors.ts';

export const STATUSES = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  confirmation_required: 409,
  too_large: 413,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

type Code = keyof typeof STATUSES;

const HEADERS: Partial<Record<Code, Record<string, string>>> = {
  unauthorized: { 'www-authenticate': 'Bearer' },
  // A bucket gains a token within milliseconds, and the header counts whole seconds.
  rate_limited: { 'retry-after': '1' },
};

export const ErrorBody = z
  .object({
    error: z.object({
      code: z.enum(Object.keys(STATUSES)),
      message: z.string(),
      field: z.string().optional().describe('The field or parameter that is at fault.'),
      existingBanId: z.uuid().optional().describe('The ban that a new one would duplicate.'),
    }),
  })
  .openapi('Error');

export class Unauthorized extends Error {}

export class DuplicateBan extends Refusal {
  readonly existingBanId: string;

  constructor({ id, number }: { id: string; number: number }) {
    super(
      'conflict',
      `That player is already banned in this scope, by ban #${number} (${id}). Edit it, or repeat this with "replace": true.`,
    );
    this.existingBanId = id;
  }
}

export function errorResponse(code: Code, message: string, more: object = {}): Response {
  return Response.json(
    { error: { code, message, ...more } },
    { status: STATUSES[code], headers: HEADERS[code] },
  );
}

/** `spellings` gives the API's name for each input that a use case names otherwise. */
export function failureResponse(app: App, error: unknown, spellings: Record<string, string> = {}): Response {
  if (error instanceof Refusal) return refusalResponse(error, spellings);
  if (error instanceof Unauthorized) return errorResponse('unauthorized', error.message);
  if (isDatabaseOutage(error)) return errorResponse('unavailable', DATABASE_DOWN);
  const reference = crypto.randomUUID().slice(0, 8);
  app.log.error({ err: error, reference }, 'An API request failed');
  return errorResponse(
    'internal',
    `Something went wrong on our side. Give whoever runs the bot the reference ${reference}.`,
  );
}

function refusalResponse(refusal: Refusal, spellings: Record<string, string>): Response {
  const { code, message } = refusal;
  if (refusal instanceof DuplicateBan) {
    return errorResponse(code, message, { existingBanId: refusal.existingBanId });
  }
  if (code === 'confirmation_required') {
    return errorResponse(code, `${message}\nTo go ahead, repeat this with "confirm": true.`);
  }
  if (refusal.field === undefined) return errorResponse(code, message);
  const field = new Map(Object.entries(spellings)).get(refusal.field) ?? refusal.field;
  return errorResponse(code, `${field}: ${message}`, { field });
}
