import { type RawBuilder, sql } from 'kysely';

/** PostgreSQL patterns for what staff may write in a reason that points to an address or to another person. */
const PRIVATE = [
  String.raw`<(?:@[!&]?|#)\d+>`,
  // A mention is stored as its name. The start of an e-mail address goes with it.
  String.raw`[\w.+-]*@[^\s,;)]+`,
  String.raw`[^\s(]{2,32}#\d{4}\M`,
  String.raw`(?:https?://)?(?:\w+\.)?discord(?:app)?\.(?:com|net)/\S+`,
  String.raw`(?:https?://)?steamcommunity\.com/\S+`,
  String.raw`\d{1,3}(?:\.\d{1,3}){2}\.(?:\d{1,3}|[x*]+)(?:[:/]\d{1,5})?`,
  String.raw`(?:[\da-f]{1,4}:){3,7}[\da-f]{1,4}(?:/\d{1,3})?`,
  String.raw`(?:[\da-f]{1,4}:){1,7}:(?:[\da-f]{1,4}:?){0,6}(?:/\d{1,3})?`,
  // Discord's ids, and the games'.
  String.raw`[\da-f]{17,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|STEAM_\d:\d:\d+|\[U:1:\d+\]`,
].join('|');

/** A column of staff's words, fit for a stranger to read. It is done in SQL so that a search can match just this. */
export function redacted(column: string): RawBuilder<string> {
  return sql<string>`regexp_replace(${sql.ref(column)}, ${PRIVATE}, '…', 'gi')`;
}
