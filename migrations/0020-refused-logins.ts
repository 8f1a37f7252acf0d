import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
create table refused_logins (
  console_digest text not null,
  password_digest text not null,
  refusals integer not null,
  last_at timestamptz not null,
  typed_as text,
  primary key (console_digest, password_digest)
);

alter table servers
  add column accepted_password text,
  drop column wrong_logins,
  drop column wrong_login_at,
  drop column wrong_login_hash;
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
