/** A frame is three little-endian uint32s (this number, a request's id, the body's length) and then the body. */
const MAGIC = 0xde450508;
const HEADER_BYTES = 12;

export interface Frame {
  id: number;
  body: Buffer;
}

/** Scrambles or unscrambles a body in place. The key starts again with each body. */
export function xor(body: Buffer, key: Buffer): Buffer {
  if (key.length === 0) return body;
  for (let at = 0, keyAt = 0; at < body.length; at++) {
    body[at] = (body[at] ?? 0) ^ (key[keyAt] ?? 0);
    keyAt = keyAt + 1 === key.length ? 0 : keyAt + 1;
  }
  return body;
}

export function writeFrame({ id, body }: Frame): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  for (const [index, number] of [MAGIC, id, body.length].entries()) header.writeUInt32LE(number, index * 4);
  return Buffer.concat([header, body]);
}

/** Cuts a stream into frames. A ban list is one frame of megabytes, so its pieces are joined only once. */
export class FrameReader {
  #pieces: Buffer[] = [];
  #bytes = 0;
  #header: { id: number; length: number } | undefined;

  push(chunk: Buffer): void {
    this.#pieces.push(chunk);
    this.#bytes += chunk.length;
  }

  /** Undefined until a whole frame has come. */
  take(mostBytes: number): Frame | 'not a frame' | 'too long' | undefined {
    if (!this.#header) {
      const header = this.#takeBytes(HEADER_BYTES);
      if (!header) return undefined;
      if (header.readUInt32LE(0) !== MAGIC) return 'not a frame';
      this.#header = { id: header.readUInt32LE(4), length: header.readUInt32LE(8) };
    }
    const { id, length } = this.#header;
    if (length > mostBytes) return 'too long';
    const body = this.#takeBytes(length);
    if (body) this.#header = undefined;
    return body && { id, body };
  }

  clear(): void {
    this.#pieces = [];
    this.#bytes = 0;
  }

  #takeBytes(count: number): Buffer | undefined {
    if (this.#bytes < count) return undefined;
    const [first] = this.#pieces;
    const all = first && this.#pieces.length === 1 ? first : Buffer.concat(this.#pieces);
    this.#pieces = all.length > count ? [all.subarray(count)] : [];
    this.#bytes -= count;
    return all.subarray(0, count);
  }
}
