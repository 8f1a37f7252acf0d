import { createHash } from 'node:crypto';

/** A stretch of a list. Most of an org's servers have the same list, so equal pieces are held in memory once. */
export interface Piece {
  readonly bytes: Buffer;
  readonly digest: string;
}

const held = new Map<string, WeakRef<Piece>>();
const forgetter = new FinalizationRegistry<string>((digest) => {
  if (!held.get(digest)?.deref()) held.delete(digest);
});

function shared(digest: string, makeBytes: () => Buffer): Piece {
  const known = held.get(digest)?.deref();
  if (known) return known;
  const piece = { bytes: makeBytes(), digest };
  held.set(digest, new WeakRef(piece));
  forgetter.register(piece, digest);
  return piece;
}

const digestOf = (text: string): string => createHash('sha1').update(text).digest('base64url');

export function toPiece(text: string): Piece {
  return shared(digestOf(text), () => Buffer.from(text));
}

export function digestOfAll(pieces: readonly Piece[]): string {
  return digestOf(pieces.map(({ digest }) => digest).join(' '));
}

export function joinPieces(pieces: readonly Piece[]): Piece {
  return shared(`joined ${digestOfAll(pieces)}`, () => Buffer.concat(pieces.map(({ bytes }) => bytes)));
}

export function lengthOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, { bytes }) => sum + bytes.length, 0);
}
