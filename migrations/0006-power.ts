import type { Kysely } from 'kysely';
import { runScript } from './run-script.ts';

/**
 * Who last did `action` to a resource, if they are a manager still. A grant whose giver is gone already is left
 * without one, and so stands by itself: an upgrade must not stop what a community relies on.
 */
const giver = (action: string, resourceId: string, also = 'true'): string => `(
  select last.actor_id
  from (
    select * from audit where resource_id = ${resourceId}::text and action = '${action}' and ${also} order by id desc limit 1
  ) last
  join orgs on orgs.id = last.org_id
  left join players on players.org_id = orgs.id and players.discord_id = last.actor_id
  where last.actor_id in (orgs.owner_id, orgs.guild_owner_id) or players.role_ids && orgs.admin_role_ids
    or exists (
      select from staff where staff.org_id = orgs.id and level = 'manager'
        and (subject_id = last.actor_id or subject_id = any(players.role_ids))
    )
    or last.actor_id = (select owner_id from groups owned where owned.id = ${resourceId})
)`;

const SCRIPT = `
alter table api_keys add column lapsed boolean not null default false;
alter table groups add column owner_given_by text, add column import_given_by text;
alter table group_moderators add column given_by text;
alter table group_roles add column given_by text;
alter table feeds add column given_by text;

create table former_links (
  player_id uuid not null references players on delete cascade,
  org_id uuid not null,
  type text not null,
  value text not null,
  suspends boolean not null default false,
  primary key (player_id, value, type),
  foreign key (value, type, org_id) references identifiers (value, type, org_id) on delete cascade
);
create index former_links_id on former_links (value, type, org_id);

update groups set owner_given_by = owner_id
where not exists (select from audit where resource_id = groups.id::text and action = 'group_transferred')
  and (import_id is null or owner_id = (select created_by_id from imports where id = groups.import_id));
update groups set import_given_by = ${giver('group_import_set', 'groups.id')} where import_url is not null;
update group_moderators set given_by =
  ${giver('group_moderator_set', 'group_moderators.group_id', 'group_moderators.discord_id = any(subjects)')};
update group_roles set given_by =
  ${giver('group_role_linked', 'group_roles.group_id', "details->>'roleId' = group_roles.role_id")};
update feeds set given_by = ${giver('feed_added', 'feeds.id')};

insert into former_links (player_id, org_id, type, value)
select distinct players.id, identifiers.org_id, identifiers.type, identifiers.value
from audit
join players on players.org_id = audit.org_id and players.discord_id = audit.actor_id
join identifiers on identifiers.org_id = audit.org_id and identifiers.value = any(audit.subjects)
where audit.action = 'player_unlinked' and audit.actor_id = any(audit.subjects);
`;

export const up = (db: Kysely<unknown>): Promise<void> => runScript(db, SCRIPT);
