/** An .xlsx file is a zip of XML parts. They are read as streams, so that no size of file holds up the bot. */

import { SaxesParser } from 'saxes';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import type { Pace } from '../../../platform/pace.ts';
import { MAX_FILE_BYTES, Refusal, tooLarge } from '../result.ts';

export type Attributes = Record<string, string | undefined>;

/** Tags are named without their prefix. */
export interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
  /** True once the rest of the part is not needed. */
  isDone?(): boolean;
}

const MOST_PARTS = 10_000;
const DEEPEST = 100;

export function notAWorkbook(): Refusal {
  return new Refusal(
    'This is an archive, or a workbook that is damaged or not .xlsx. Save the sheet as CSV or .xlsx, or unpack the file first.',
  );
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export class Parts {
  readonly #zip: ZipFile;
  readonly #entries: Map<string, Entry>;
  readonly #pace: Pace;
  #bytesLeft = MAX_FILE_BYTES;

  private constructor(zip: ZipFile, entries: Map<string, Entry>, pace: Pace) {
    this.#zip = zip;
    this.#entries = entries;
    this.#pace = pace;
  }

  static async open(bytes: Buffer, pace: Pace): Promise<Parts> {
    try {
      const zip = await fromBufferPromise(bytes);
      if (zip.entryCount > MOST_PARTS) throw notAWorkbook();
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Parts(zip, entries, pace);
    } catch {
      throw notAWorkbook();
    }
  }

  has(path: string): boolean {
    return this.#entries.has(path.toLowerCase());
  }

  /** Does nothing for a part that is missing. All the parts that are read share one limit on size. */
  async walk(path: string, visitor: Visitor): Promise<void> {
    const entry = this.#entries.get(path.toLowerCase());
    if (!entry) return;
    // The stream fails as soon as a part unpacks to more than it declares.
    this.#bytesLeft -= entry.uncompressedSize;
    if (this.#bytesLeft < 0) throw tooLarge();
    const parser = new SaxesParser({ position: false, xmlns: false });
    let depth = 0;
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > DEEPEST) throw notAWorkbook();
      visitor.open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      visitor.close?.(localName(name));
    });
    for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => visitor.text?.(text));
    try {
      const decoder = new TextDecoder();
      for await (const chunk of await this.#zip.openReadStreamPromise(entry)) {
        parser.write(decoder.decode(chunk, { stream: true }));
        if (visitor.isDone?.()) return;
        await this.#pace();
      }
      parser.close();
    } catch (error) {
      throw error instanceof Refusal ? error : notAWorkbook();
    }
  }
}
