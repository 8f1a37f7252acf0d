import { getConnInfo } from '@hono/node-server/conninfo';
import type { z } from '@hono/zod-openapi';
import type { Context } from 'hono';
import ipaddr from 'ipaddr.js';
import { invalid, messageOf, Refusal } from '../../platform/errors.ts';
import { listOf, shorten } from '../../platform/text.ts';

export const MAX_JSON_BYTES = 64 * 1024;

export function bearerToken(c: Context): string | undefined {
  return /^Bearer +(\S+)$/i.exec(c.req.header('authorization') ?? '')?.[1];
}

/** Only the last hop was written by our own proxy. The caller can put anything before it. */
export function callerAddress(c: Context, trustProxy: boolean): string | null {
  const forwarded = trustProxy ? c.req.header('x-forwarded-for')?.split(',').at(-1)?.trim() : undefined;
  // Some proxies add the caller's port, as `192.0.2.7:4711` or `[2001:db8::7]:4711`.
  const bare = forwarded?.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  const address = [bare, getConnInfo(c).remote.address].find((each) => each && ipaddr.isValid(each));
  return address ? ipaddr.process(address).toString() : null;
}

export function showSize(bytes: number): string {
  return bytes < 2 ** 20 ? `${bytes / 2 ** 10} KiB` : `${bytes / 2 ** 20} MiB`;
}

/** Counts as it reads, since a chunked body declares no length. */
export async function readBytes(c: Context, maxBytes: number): Promise<Buffer> {
  const tooLarge = (): Refusal =>
    new Refusal('too_large', `The body is over ${showSize(maxBytes)}, the most for this route. Send less.`);
  if (Number(c.req.header('content-length')) > maxBytes) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of c.req.raw.body?.values({ preventCancel: true }) ?? []) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch {
    throw invalid('body', 'It was cut off before its end. Send it again.');
  }
  if (size > maxBytes) throw tooLarge();
  return Buffer.concat(chunks);
}

export async function readFile(c: Context, maxBytes: number): Promise<Buffer> {
  const wrapped = /^multipart\//i.test(c.req.header('content-type') ?? '');
  const file = wrapped ? undefined : await readBytes(c, maxBytes);
  if (file?.length) return file;
  throw invalid(
    'body',
    'This must be the file itself, not empty and not a form. With curl, use --data-binary @FILE.',
  );
}

/** Whatever its Content-Type, since `curl -d` calls it a form. No body is an empty object. */
export async function readJson(c: Context): Promise<unknown> {
  const bytes = await readBytes(c, MAX_JSON_BYTES);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes).trim() || '{}');
  } catch (error) {
    // The parser's own words can quote the body, and so a password in it.
    const position = /position \d+/.exec(messageOf(error))?.[0];
    throw invalid('body', `This is not JSON in UTF-8. Check it${position ? ` near ${position}` : ''}.`);
  }
}

export function readQuery(c: Context): Record<string, string> {
  const repeated = Object.entries(c.req.queries()).find(([, values]) => values.length > 1);
  if (repeated) throw invalid(shorten(repeated[0], 50), 'It is in the query more than once. Give it once.');
  return c.req.query();
}

/** Refuses with the first fault, naming its field. An unknown field comes first: it is often a misspelt one. */
export function validate<Schema extends z.ZodObject>(
  schema: Schema,
  given: unknown,
  place: 'body' | 'query',
): z.output<Schema> {
  const result = schema.safeParse(given, { error: explain });
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) {
    const known = listOf(Object.keys(schema.shape), 20) || 'nothing';
    throw invalid(shorten(unknown.keys[0] ?? place, 50), `This is not known. The ${place} takes ${known}.`);
  }
  throw invalid(String(issues[0]?.path[0] ?? place), issues[0]?.message ?? result.error.message);
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This is required.';
  if (issue.code === 'invalid_value') return `This must be one of: ${issue.values.join(', ')}.`;
  if (issue.code !== 'invalid_type') return undefined;
  if (
    issue.expected === 'string' &&
    typeof issue.input === 'number' &&
    issue.input > Number.MAX_SAFE_INTEGER
  ) {
    return 'This was sent as a JSON number, which loses the last digits of a Steam or Discord ID. Send it as a string, in quotes.';
  }
  const kind = issue.expected === 'int' ? 'whole number' : issue.expected;
  return `This must be ${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}.`;
}
