import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
alter table web_sessions add column sent_forms text[] not null default '{}';
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
