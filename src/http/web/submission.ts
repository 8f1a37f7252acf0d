import type { Context } from 'hono';
import type { App } from '../../db/app.ts';
import { invalid, Refusal } from '../../platform/errors.ts';
import { isProse, type NameOf, spellMentions } from '../../platform/mentions.ts';
import { hashToken } from '../../platform/secrets.ts';
import { digestOf, type Shown, shownField, tidy, wasEdited } from '../../platform/shown.ts';
import { readBytes } from '../api/request.ts';

/** The hidden fields that every form has, and those that a confirm step adds. */
export const HIDDEN = {
  /** The page that the form is on. */
  page: '_page',
  /** Which of that page's forms it is. */
  form: '_form',
  /** A tab can outlive its session, and ban #3 of the community that was signed in to next is another ban. */
  org: '_org',
  /** Random, and new each time that the form is drawn. */
  nonce: '_nonce',
  confirmed: '_confirmed',
  cancelled: '_cancelled',
  sealedPassword: '_password',
} as const;

/** It is kept exactly as typed, and is never sent back to the browser in the clear. */
export const PASSWORD = 'password';

const MAX_FORM_BYTES = 64 * 1024;

/** What a form sent. */
export class Submission {
  readonly fields: URLSearchParams;
  readonly #files: ReadonlyMap<string, File>;

  constructor(fields = new URLSearchParams(), files: ReadonlyMap<string, File> = new Map()) {
    this.fields = fields;
    this.#files = files;
  }

  /** Empty when it was not sent. */
  text(name: string): string {
    return this.fields.get(name) ?? '';
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  flag(name: string): boolean {
    return this.text(name) !== '';
  }

  all(name: string): string[] {
    return this.fields.getAll(name);
  }

  /** Undefined when it is empty. */
  integer(name: string): number | undefined {
    const text = this.text(name);
    if (text && !/^-?\d{1,9}$/.test(text)) throw invalid(name, 'This must be a whole number.');
    return text ? Number(text) : undefined;
  }

  choice<Value extends string>(name: string, values: readonly Value[]): Value {
    const value = values.find((each) => each === this.text(name));
    if (value === undefined) throw invalid(name, `This must be one of: ${values.join(', ')}.`);
    return value;
  }

  file(name: string): File {
    const file = this.#files.get(name);
    if (!file?.size) throw invalid(name, 'Choose a file that is not empty.');
    return file;
  }

  /** Whether the field still has the stored value that its page showed. */
  isAsShown(name: string): boolean {
    return digestOf(this.text(name)) === this.text(shownField(name));
  }

  /** Whether the sender changed a field whose value is now `stored`. Refuses if someone else has changed it too. */
  edited(name: string, stored: Shown): boolean {
    const shown = this.optional(shownField(name));
    // An unticked box sends only its digest.
    return (this.fields.has(name) || !!shown) && wasEdited(name, { typed: this.text(name), shown, stored });
  }

  /** Undefined unless it was `edited`. */
  editedText(name: string, stored: Shown): string | undefined {
    return this.edited(name, stored) ? this.text(name) : undefined;
  }

  /** Undefined unless it was `edited`. */
  editedFlag(name: string, stored: boolean): boolean | undefined {
    return this.edited(name, stored) ? this.flag(name) : undefined;
  }

  /** The same only when one drawing of a form is sent again unchanged. An upload has none, as it only makes a preview. */
  get hash(): string | undefined {
    return this.flag(HIDDEN.nonce) && this.#files.size === 0 ? hashToken(String(this.fields)) : undefined;
  }

  get confirmed(): boolean {
    return this.flag(HIDDEN.confirmed);
  }
}

/** Reads a form as its sender saw it: with no unseen marks, and with names for mentions. */
export async function readSubmission(
  app: App,
  c: Context,
  { nameOf, maxBytes = MAX_FORM_BYTES }: { nameOf: NameOf; maxBytes?: number | undefined },
): Promise<Submission> {
  const fields = new URLSearchParams();
  const files = new Map<string, File>();
  const entries = [...(await parse(c, await readForm(c, maxBytes)))];
  const byName = new Map(entries);
  for (const [name, sent] of entries) {
    if (typeof sent !== 'string') files.set(name, sent);
    else if (name === PASSWORD) fields.append(name, sent);
    else if (name === HIDDEN.sealedPassword) fields.append(PASSWORD, openPassword(app, sent));
    else if (isProse(name) && byName.get(shownField(name)) !== digestOf(sent))
      fields.append(name, await spellMentions(tidy(sent), nameOf));
    else fields.append(name, tidy(sent));
  }
  return new Submission(fields, files);
}

function readForm(c: Context, maxBytes: number): Promise<Buffer> {
  return readBytes(c, maxBytes).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'too_large') throw error;
    const message =
      maxBytes > MAX_FORM_BYTES
        ? `That file is over ${Math.floor(maxBytes / 2 ** 20)} MiB, the most that can be read. Go back, and send it in parts.`
        : 'That is far more text than this form takes. Go back, and shorten it.';
    throw new Refusal('too_large', message);
  });
}

async function parse(c: Context, bytes: Buffer): Promise<Iterable<[string, string | File]>> {
  const type = c.req.header('content-type') ?? '';
  if (!/^multipart\//i.test(type)) return new URLSearchParams(bytes.toString());
  return new Response(bytes, { headers: { 'content-type': type } }).formData().catch(() => {
    throw invalid('body', 'The form arrived damaged. Send it again.');
  });
}

// The prefix keeps anything else that the vault has sealed from being passed off as a typed password.
const SEALED_AS = 'typed password:';

export function sealPassword({ vault }: App, password: string): string {
  return vault.seal(SEALED_AS + password);
}

function openPassword({ vault }: App, sealed: string): string {
  const text = vault.open(sealed);
  return text?.startsWith(SEALED_AS) ? text.slice(SEALED_AS.length) : '';
}
