import type { ColumnType } from 'kysely';

/** Read as `T`; written as the text that `json()` makes. */
export type Json<T> = ColumnType<T, string, string>;

export type { GameIdType } from '../../../adapters/adapter.ts';
export type { IdentifierType } from '../../identifiers/parse.ts';
