import { sql } from 'kysely';
import type { View } from '../../access/change.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { bold } from '../../platform/markdown.ts';
import { listOf } from '../../platform/text.ts';
import { idsLinkedBy } from '../../players/queries.ts';

const GROUPS_SHOWN = 10;

/** A line for the game ids of someone who is out of the guild, and one for each group that they are still in. */
export async function whatTheyStillHold({ db, org, now }: View, discordId: string): Promise<string[]> {
  // A place that came from a role has ended with the role.
  const { rows } = await sql<{ name: string; permissions: string[]; own: boolean }>`
    with member as (select id from players where org_id = ${org.id} and discord_id = ${discordId}),
    holders as (
      select id, true as own from member
      union all select player_id, false from accounts where claimant_id = (select id from member)
    )
    select distinct name, permissions, own, cardinality(permissions) as weight
    from holders join memberships on player_id = holders.id join groups on groups.id = group_id
    where source <> 'role' and state <> 'expired' and (expires_at is null or expires_at > ${now})
    order by weight desc, name
  `.execute(db);
  const ids = (await idsLinkedBy(db, org.id, [discordId])).map(
    (id) => `${showIdentifier(id)}${id.claimantDiscordId ? ' (claimed)' : ''}`,
  );
  const groups = rows.map(
    ({ name, permissions, own }) =>
      `• ${bold(name)}: ${permissions.join(', ') || 'no permissions'}${own ? '' : ', given to an id that they only claim'}`,
  );
  return [
    ...groups.slice(0, GROUPS_SHOWN),
    ...(groups.length > GROUPS_SHOWN ? ['• more groups, which `/player show` lists'] : []),
    ...(ids.length > 0 ? [`• a link to ${listOf(ids, 6)}`] : []),
  ];
}
