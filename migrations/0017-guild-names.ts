import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
create table guild_names (
  org_id uuid primary key references orgs on delete cascade,
  roles jsonb not null,
  channels jsonb not null
);

create index usernames_username on usernames (org_id, lower(username));
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
