import { z } from 'zod';
import { invalidForm, Violation } from '../errors.ts';
import { check, text, totalLength } from './check.ts';
import { rows } from './components.ts';

export const UPLOAD_LIMIT = 10 * 1024 * 1024;

export interface Upload {
  name: string;
  data: Buffer;
}

const embed = z.looseObject({
  title: z.string().max(256).nullish(),
  description: z.string().max(4096).nullish(),
  url: z.url({ protocol: /^https?$/ }).nullish(),
  color: z.int().min(0).max(0xffffff).nullish(),
  timestamp: z.iso.datetime({ offset: true }).nullish(),
  author: z.looseObject({ name: text(256) }).nullish(),
  footer: z.looseObject({ text: text(2048) }).nullish(),
  fields: z
    .array(z.looseObject({ name: text(256), value: text(1024) }))
    .max(25)
    .nullish(),
});
export type Embed = z.infer<typeof embed>;

export function embedTexts({ author, title, description, fields, footer }: Embed): string[] {
  const fieldTexts = (fields ?? []).flatMap(({ name, value }) => [name, value]);
  return [author?.name, title, description, ...fieldTexts, footer?.text].flatMap((part) => part || []);
}

const embeds = z
  .array(embed.refine((it) => embedTexts(it).length > 0 || it.image || it.thumbnail, 'the embed is empty'))
  .max(10)
  .refine((all) => totalLength(all.flatMap(embedTexts)) <= 6000, 'embeds hold 6000 characters in all');

const ids = z.array(z.string().regex(/^\d+$/)).max(100).nullish();

const allowedMentions = z
  .object({ parse: z.array(z.enum(['users', 'roles', 'everyone'])).nullish(), users: ids, roles: ids })
  .refine(
    (it) => !it.parse?.some((kind) => kind !== 'everyone' && it[kind]?.length),
    'a kind of mention is either parsed or listed, not both',
  );
export type AllowedMentions = z.infer<typeof allowedMentions>;

const message = z.object({
  content: z.string().max(2000).nullish(),
  embeds: embeds.nullish(),
  components: rows.nullish(),
  allowed_mentions: allowedMentions.nullish(),
  attachments: z.array(z.object({ id: z.coerce.string() })).nullish(),
  flags: z.int().nullish(),
  nonce: z.union([z.string().max(25), z.int()]).nullish(),
  enforce_nonce: z.boolean().nullish(),
});
export type Draft = z.infer<typeof message> & { uploads: Upload[] };

/** A new message or an edit, as the bot sent it. */
export function checkDraft(body: unknown, uploads: Upload[]): Draft {
  if (uploads.length > 10) throw invalidForm('files: a message holds at most 10');
  const tooLarge = uploads.find(({ data }) => data.length > UPLOAD_LIMIT);
  if (tooLarge)
    throw new Violation(`${tooLarge.name} is over 10 MiB`, 413, 40005, 'Request entity too large');
  return { ...check(message, body ?? {}), uploads };
}
