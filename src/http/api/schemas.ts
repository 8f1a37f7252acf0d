import { z } from '@hono/zod-openapi';
import { IDENTIFIER_TYPES } from '../../identifiers/parse.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../../platform/page.ts';

const MAX_PAGE = 500;
const PAGE_SIZES = `This must be a whole number from 1 to ${MAX_PAGE}.`;

export const Id = z.uuid();
export const DiscordId = z.string().regex(/^[1-9]\d{16,19}$/, 'This must be a Discord id: 17 to 20 digits.');
export const Time = z.date();
export const IdentifierType = z.enum(IDENTIFIER_TYPES);

export const GameId = z.object({ type: IdentifierType, value: z.string() }).openapi('GameId');

export const Country = z.object({ code: z.string().describe('ISO 3166.'), name: z.string() }).nullable();

export const PlayerText = z
  .string()
  .describe('A Steam ID in any form, an EOS id, XBL_…, PSN_…, a Discord id, an address, or name:Exact Name.');

export const Expiry = z.iso
  .datetime({
    offset: true,
    error: 'This must be a time with its zone, such as 2030-01-31T18:00:00Z, or null.',
  })
  .nullable()
  .optional()
  .transform((text) => (typeof text === 'string' ? new Date(text) : text))
  .describe('Null is never.');

export const Duration = z
  .string()
  .optional()
  .describe('From now, such as 12h, 7d, 6mo or permanent. +30d adds to the time that is left.');

/** With `TWO_ENDS`, refines an input that takes both. */
export function hasOneEnd(input: { expiresAt?: unknown; duration?: unknown }): boolean {
  return input.expiresAt === undefined || input.duration === undefined;
}
export const TWO_ENDS = { path: ['duration'], error: 'Give this or expiresAt, not both.' };

export const Confirm = z.boolean().optional().describe('Go ahead after a 409 confirmation_required.');

/** A yes or no in a query. */
export const Flag = z
  .enum(['true', 'false'])
  .optional()
  .transform((text) => text && text === 'true');

export const PageQuery = z.strictObject({
  cursor: z.string().optional().describe('The nextCursor of the page before.'),
  limit: z.coerce.number(PAGE_SIZES).int(PAGE_SIZES).min(1, PAGE_SIZES).max(MAX_PAGE, PAGE_SIZES).default(50),
});

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

/** Pages a short list that its use case gives whole. */
export function slicePage<Item>(all: Item[], { cursor, limit }: PageRequest): Page<Item> {
  const start = cursor === undefined ? 0 : cursorNumber(cursor);
  return toPage(all.slice(start, start + limit + 1), limit, () => start + limit);
}

export function mapPage<From, To>(page: Page<From>, convert: (item: From) => To): Page<To> {
  return { ...page, items: page.items.map(convert) };
}
