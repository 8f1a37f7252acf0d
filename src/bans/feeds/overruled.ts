import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { insertMany } from '../../db/sql.ts';
import type { Ban } from '../../db/tables.ts';
import { isGameId } from '../../identifiers/parse.ts';
import { identifierOf } from '../queries.ts';

/**
 * Call with bans that have just ended. Exempts the ids on which staff overruled a feed, by lifting its ban or by
 * replacing it with one of their own. Otherwise the feed would ban them again.
 */
export async function exemptOverruled({ db, org }: Change, ended: readonly Ban[]): Promise<void> {
  // A replacement may have been replaced in turn, so this looks past those to the ban that began the series.
  const { rows } = await sql<{ id: string }>`
    select id from org_bans ended where id = any(${ended.map(({ id }) => id)}) and case
      when feed_id is not null then status = 'lifted'
      else (
        select feed_id is not null and replaced from org_bans
        where identifier_value = ended.identifier_value and org_id = ended.org_id and number < ended.number
          and scope is not distinct from ended.scope and (feed_id is not null or not replaced)
        order by number desc limit 1
      ) end
  `.execute(db);
  const ids = ended
    .filter((ban) => rows.some(({ id }) => id === ban.id))
    .map(identifierOf)
    .filter(isGameId);
  await insertMany(
    db,
    'feedExemptions',
    ids.map((id) => ({ orgId: org.id, ...id })),
    { skipConflicts: true },
  );
}
