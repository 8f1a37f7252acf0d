import { sql } from 'kysely';
import { z } from 'zod';
import type { Tx } from '../tables.ts';

/**
 * A backup is gzipped lines of JSON: a header, then each table's heading followed by its rows, then a trailer.
 * A row is an array of its values in PostgreSQL's own text form, which loses nothing of any type.
 */
export const FORMAT = 'gatehouse-backup';
export const VERSION = 1;

/** All that every version of the header will have. */
export const anyHeader = z.object({ format: z.literal(FORMAT), version: z.int() });
export const header = anyHeader.extend({ createdAt: z.string(), migrations: z.array(z.string()) });
export const heading = z.object({ table: z.string(), columns: z.array(z.string()) });
export const trailer = z.object({ rows: z.int(), sequences: z.record(z.string(), z.string()) });

export type Header = z.infer<typeof header>;
export type Heading = z.infer<typeof heading>;
export type Trailer = z.infer<typeof trailer>;

/** Makes values read and write alike, however the server is set up. */
export async function usePortableText(tx: Tx): Promise<void> {
  // The transaction waits on a file, which may be slower than we would let a use case be.
  await sql`
    select set_config('idle_in_transaction_session_timeout', '0', true), set_config('timezone', 'UTC', true), set_config('datestyle', 'ISO, YMD', true),
      set_config('intervalstyle', 'postgres', true), set_config('bytea_output', 'hex', true)
  `.execute(tx);
}
