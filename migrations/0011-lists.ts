import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
create index org_bans_revision on org_bans (org_id, revision);
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
