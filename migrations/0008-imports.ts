import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
alter table imports add column names_from integer;
alter table feeds add column known_faults text[] not null default '{}';
alter table groups add column import_known_faults text[] not null default '{}';
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
