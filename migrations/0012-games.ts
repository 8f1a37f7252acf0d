import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
alter table servers
  add column options jsonb not null default '{}',
  add column warnings text[] not null default '{}',
  add column wrong_logins integer not null default 0,
  add column wrong_login_at timestamptz,
  add column wrong_login_hash text;

alter table link_challenges
  add column account_id uuid references accounts on delete cascade,
  add column shown_at timestamptz,
  add column wrong_codes integer not null default 0;
create index link_challenges_account on link_challenges (account_id);

update org_bans set enforced_as = '{ip,ipv4}'
where identifier_type = 'ip' and enforced_as = '{ip}' and identifier_value ~ '^[0-9.]+$';
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
