import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

// `name_key` is `nameKey` in SQL. Accounts store theirs, since working out 100,000 for each keystroke is too slow.
const SCRIPT = String.raw`
create or replace function name_key(name text) returns text language sql immutable strict parallel safe as $$
  select case
    when name ~ '^[!-~]+( [!-~]+)*$' or getdatabaseencoding() <> 'UTF8' then lower(name)
    else translate(lower(btrim(regexp_replace(
      normalize(regexp_replace(name,
        '[\u00ad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u2800\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]',
        '', 'g'), nfkc),
      '[\u0001-\u0020\u007f-\u009f\u1680\u2028\u2029]+', ' ', 'g'))), '‘’“”‐–—ς', '''''""---σ')
  end
$$;

alter table accounts add column name_key text generated always as (name_key(name)) stored;
drop index accounts_seen;
create index accounts_seen on accounts (org_id, online, last_seen_at nulls first, name_key)
  include (id, name, last_server_id) where name is not null;
create index org_bans_name on org_bans (org_id, name_key(identifier_value)) where identifier_type = 'name';
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
