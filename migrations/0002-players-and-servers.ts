import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
create table servers (
  id uuid primary key default gen_random_uuid(),
  org_id uuid not null references orgs on delete cascade,
  name text not null,
  game text not null,
  host text,
  port integer,
  password text,
  private_host_allowed boolean not null default false,
  labels text[] not null default '{}',
  scopes text[] not null,
  enforces text[] not null,
  list_token text not null unique,
  whitelist_mode text not null default 'off' check (whitelist_mode in ('off', 'reserved', 'exclusive')),
  revision bigint not null,
  align_after integer,
  check_revision bigint not null,
  checked_revision bigint not null default 0,
  description text,
  connected_at timestamptz,
  failing_since timestamptz,
  last_error text,
  alerted boolean not null default false,
  player_count integer,
  slots_revision bigint not null default 0,
  slots_warning text,
  bans_fetched_at timestamptz,
  bans_fetched_revision bigint not null default 0,
  admins_fetched_at timestamptz,
  admins_fetched_revision bigint not null default 0,
  fetch_warned boolean not null default false,
  created_at timestamptz not null
);
create unique index servers_name on servers (org_id, upper(name));

create table players (
  id uuid primary key default gen_random_uuid(),
  org_id uuid not null references orgs on delete cascade,
  discord_id text,
  username text,
  role_ids text[] not null default '{}',
  note text,
  link_pinged boolean not null default false,
  seeding_seconds integer not null default 0,
  revision bigint not null default 0,
  created_at timestamptz not null,
  unique (org_id, discord_id)
);

create index players_username on players (lower(username) text_pattern_ops) where username is not null;

create table accounts (
  id uuid primary key default gen_random_uuid(),
  org_id uuid not null references orgs on delete cascade,
  player_id uuid not null references players on delete cascade,
  verified boolean not null default false,
  name text,
  note text,
  last_seen_at timestamptz,
  last_server_id uuid references servers on delete set null,
  online boolean not null default false
);
create index accounts_player on accounts (player_id);
create index accounts_seen on accounts (org_id, online, last_seen_at) where last_seen_at is not null;

create table identifiers (
  org_id uuid not null references orgs on delete cascade,
  type text not null,
  value text not null,
  account_id uuid not null references accounts on delete cascade,
  primary key (value, type, org_id)
);
create index identifiers_account on identifiers (account_id);

create table addresses (
  account_id uuid not null references accounts on delete cascade,
  address text not null,
  last_seen_at timestamptz not null,
  primary key (account_id, address)
);
create index addresses_address on addresses (address);

create table link_challenges (
  secret_hash text primary key,
  org_id uuid not null references orgs on delete cascade,
  kind text not null,
  discord_id text not null,
  username text not null,
  expires_at timestamptz not null
);
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
