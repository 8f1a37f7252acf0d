import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { parseIdentifier, quoted } from '../identifiers/parse.ts';
import { invalid, Question } from '../platform/errors.ts';

const MOST_OFFERED = 10;
const COPY_ID = "In Discord's Developer Mode, hold or right-click their name, then Copy User ID.";

/** The Discord id of a member who was typed by id, as a mention, or by a username that the org has on record. */
export async function findMember(app: App, actor: Actor, field: string, typed: string): Promise<string> {
  const { db, org } = await view(app, actor, 'member');
  const parsed = parseIdentifier(typed);
  const id = /^(?:<@!?)?(\d{17,20})>?$/.exec(typed)?.[1];
  if (id && org.guildRoleIds.includes(id))
    throw invalid(field, `That id is a role, not a member. ${COPY_ID}`);
  if (id && parsed.ok && parsed.identifier.type === 'steam_id')
    throw invalid(field, `That is a Steam ID. Give their Discord username or id. ${COPY_ID}`);
  if (id) return id;

  const name = typed.replace(/^@/, '');
  const { rows } = await sql<{ discordId: string }>`
    select discord_id from players
    where org_id = ${org.id} and lower(username) = lower(${name}) and username is not null and discord_id is not null
    union
    select discord_id from usernames where org_id = ${org.id} and lower(username) = lower(${name})
    order by discord_id limit ${MOST_OFFERED}
  `.execute(db);
  const [first, second] = rows;
  if (!first) {
    throw invalid(
      field,
      `Gatehouse has not met a member with the username ${quoted(name)}. Check the spelling, or paste their id. ${COPY_ID}`,
    );
  }
  if (!second) return first.discordId;
  // A username that one member gives up can be taken by another.
  throw new Question(
    field,
    `Several members have had the username ${quoted(name)}. Pick their id. ${COPY_ID}`,
    rows.map(({ discordId }) => ({ label: discordId, value: discordId })),
  );
}
