import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

const SCRIPT = `
alter table orgs add column public_bans boolean not null default false;

alter table appeals
  alter column discord_id drop not null,
  add column steam_id text,
  add constraint appeals_one_appellant check ((discord_id is null) <> (steam_id is null));
create unique index appeals_one_pending_by_steam on appeals (ban_id, steam_id) where status = 'pending';
create index appeals_steam on appeals (steam_id) where steam_id is not null;

create index memberships_headcount on memberships (group_id, state, player_id);
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
