import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
create table web_sessions (
  id uuid primary key default gen_random_uuid(),
  org_id uuid not null references orgs on delete cascade,
  discord_id text not null,
  username text not null,
  hash text not null unique,
  device text,
  signed_in_at timestamptz,
  last_used_at timestamptz not null,
  expires_at timestamptz not null
);
create index web_sessions_member on web_sessions (org_id, discord_id);

create table usernames (
  org_id uuid not null references orgs on delete cascade,
  discord_id text not null,
  username text not null,
  primary key (org_id, discord_id)
);

create index org_bans_by_hand on org_bans (org_id, banned_at) where import_id is null and feed_id is null;

create table online_samples (
  server_id uuid not null references servers on delete cascade,
  hour timestamptz not null,
  players integer not null,
  primary key (server_id, hour)
);
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
