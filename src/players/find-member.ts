import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { parseIdentifier, quoted } from '../identifiers/parse.ts';
import { invalid, Question } from '../platform/errors.ts';

const DISCORD_EPOCH_MS = Date.UTC(2015, 0, 1);
const MOST_OFFERED = 10;
const COPY_ID = "In Discord's Developer Mode, hold or right-click their name, then Copy User ID.";

/**
 * The Discord id of a member who was typed by id or as a mention. A username on record may be its former holder's,
 * so for one of those this asks a `Question` that shows the account.
 */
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
  if (rows.length === 0) {
    throw invalid(
      field,
      `Gatehouse has not met a member with the username ${quoted(name)}. Check the spelling, or paste their id. ${COPY_ID}`,
    );
  }
  const lead =
    rows.length > 1
      ? `Several members have had the username ${quoted(name)}.`
      : `This account had the username ${quoted(name)} when Gatehouse last saw it, but a username can pass to someone else.`;
  throw new Question(
    field,
    `${lead} Check the id before you pick it. ${COPY_ID}`,
    rows.map(({ discordId }) => ({
      label: `@${name} · on Discord since ${dayMade(discordId)} · ${discordId}`,
      value: discordId,
    })),
  );
}

/** A Discord id starts with the time at which its account was made. */
function dayMade(discordId: string): string {
  return new Date(Number(BigInt(discordId) >> 22n) + DISCORD_EPOCH_MS).toISOString().slice(0, 10);
}
