import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

// Until this migration a claimed account was in its claimant's player row, like a proved one. Only the audit
// says when a link was made, and whether staff made it.
const SCRIPT = `
alter table accounts
  add column claimant_id uuid references players on delete set null,
  add column linked_at timestamptz,
  add constraint accounts_claim_is_no_proof check (claimant_id is null or (claimant_id <> player_id and not verified));
create index accounts_claimant on accounts (claimant_id) where claimant_id is not null;

alter table ban_identifiers add column claimed boolean not null default false;

drop index appeals_one_pending;
create unique index appeals_one_pending on appeals (ban_id, discord_id) where status = 'pending';

create temporary table link_events as
select distinct audit.id, audit.created_at, audit.details ->> 'discordId' as discord_id, identifiers.account_id,
  audit.action = 'player_linked' as linked,
  audit.source = 'rest' or audit.actor_id is distinct from audit.details ->> 'discordId' as by_staff,
  audit.details ->> 'verified' = 'true' as verified
from audit
cross join lateral unnest(audit.subjects) as subject
join identifiers on identifiers.org_id = audit.org_id and identifiers.value = subject
where audit.action in ('player_linked', 'player_unlinked') and right(audit.details ->> 'id', length(subject)) = subject;
create index on link_events (account_id);
analyze link_events;

create temporary table old_links as
select accounts.id as account_id, accounts.org_id, players.id as member_id, accounts.last_seen_at,
  coalesce(events.first_at, players.created_at) as linked_at,
  case when not accounts.verified and not coalesce(events.by_staff, false) then gen_random_uuid() end as new_player_id
from accounts
join players on players.id = accounts.player_id and players.discord_id is not null
cross join lateral (
  select min(created_at) as first_at, bool_or(by_staff) as by_staff from link_events made
  where account_id = accounts.id and discord_id = players.discord_id and linked and not exists (
    select from link_events
    where account_id = made.account_id and discord_id = made.discord_id and not linked and id > made.id
  )
) events;
analyze old_links;

insert into players (id, org_id, revision, created_at)
select new_player_id, old_links.org_id, players.revision, linked_at
from old_links join players on players.id = member_id where new_player_id is not null order by serial;

update accounts set linked_at = old_links.linked_at, player_id = coalesce(new_player_id, member_id),
  claimant_id = case when new_player_id is not null then member_id end
from old_links where accounts.id = account_id;

update memberships set player_id = new_player_id
from old_links where memberships.account_id = old_links.account_id and new_player_id is not null;

with seeder as (
  select distinct on (member_id) member_id, new_player_id, seeding_seconds
  from old_links join players on players.id = member_id where seeding_seconds > 0
  order by member_id, last_seen_at desc nulls last
), moved as (
  update players set seeding_seconds = seeder.seeding_seconds from seeder where id = new_player_id
)
update players set seeding_seconds = 0 from seeder where id = member_id and new_player_id is not null;

update ban_identifiers cover set claimed = true
from org_bans ban, identifiers
where ban.id = cover.ban_id and ban.identifier_type = 'discord_id' and not cover.removed
  and (identifiers.value, identifiers.type, identifiers.org_id) = (cover.value, cover.type, ban.org_id)
  and not exists (
    select from accounts join players on players.id = player_id
    where accounts.id = identifiers.account_id and discord_id = ban.identifier_value
  )
  and not exists (
    select from link_events
    where account_id = identifiers.account_id and discord_id = ban.identifier_value and linked and (verified or by_staff)
  );

drop table link_events, old_links;
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
