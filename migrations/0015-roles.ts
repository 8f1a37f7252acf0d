import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
alter table orgs
  add column linked_role_id text,
  add column banned_role_id text,
  add column discord_bans text not null default 'ask' check (discord_bans in ('ask', 'mirror', 'off')),
  add column discord_bans_listed boolean not null default false,
  add column guild_role_ids text[] not null default '{}',
  add column managed_role_ids text[] not null default '{}',
  add column moderating_role_ids text[] not null default '{}',
  add column text_channel_ids text[] not null default '{}';

alter table players add column lost_staff_role_at timestamptz;

create table auto_role_holders (
  org_id uuid not null references orgs on delete cascade,
  role_id text not null,
  discord_id text not null,
  absent boolean not null default false,
  primary key (org_id, discord_id, role_id)
);

create table auto_role_problems (
  org_id uuid not null references orgs on delete cascade,
  role_id text not null,
  problem text not null,
  retry_at timestamptz not null,
  primary key (org_id, role_id)
);

create table seen_discord_bans (
  org_id uuid not null references orgs on delete cascade,
  user_hash text not null,
  ban_id uuid references org_bans on delete set null,
  primary key (org_id, user_hash)
);
create index seen_discord_bans_ban on seen_discord_bans (ban_id) where ban_id is not null;
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
