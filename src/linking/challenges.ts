import type { MemberActor } from '../access/actor.ts';
import type { Change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Db, Row } from '../db/tables.ts';
import { later, MINUTE } from '../platform/clock.ts';
import { hashToken } from '../platform/secrets.ts';

export type Challenge = Row<'linkChallenges'>;
export type ChallengeKey = { kind: Challenge['kind']; secret: string; now: Date };

export const CHALLENGE_MS = 15 * MINUTE;

/** A member has one challenge of each kind: a new one ends the last. */
export async function saveChallenge(
  { db, org }: Change,
  member: MemberActor,
  { kind, secret, now }: ChallengeKey,
  accountId: string | null = null,
): Promise<void> {
  const fresh = {
    secretHash: hashToken(secret),
    username: member.username,
    accountId,
    shownAt: null,
    wrongCodes: 0,
    expiresAt: later(now, CHALLENGE_MS),
  };
  await db
    .insertInto('linkChallenges')
    .values({ ...fresh, orgId: org.id, discordId: member.id, kind })
    .onConflict((row) => row.columns(['orgId', 'discordId', 'kind']).doUpdateSet(fresh))
    .execute();
}

export function findChallenge(db: Db, { kind, secret, now }: ChallengeKey): Promise<Challenge | undefined> {
  return db
    .selectFrom('linkChallenges')
    .selectAll()
    .where((eb) => eb.and({ kind, secretHash: hashToken(secret) }))
    .where('expiresAt', '>', now)
    .executeTakeFirst();
}

/** Of two callers at the same moment, only one is given it. */
export function takeChallenge(db: Db, { kind, secret, now }: ChallengeKey): Promise<Challenge | undefined> {
  return db
    .deleteFrom('linkChallenges')
    .where((eb) => eb.and({ kind, secretHash: hashToken(secret) }))
    .where('expiresAt', '>', now)
    .returningAll()
    .executeTakeFirst();
}

/** The member who asked for the challenge, with no more rights than linking needs. */
export function challenger({ orgId, discordId, username }: Challenge): MemberActor {
  const rights = { roleIds: [], administrator: false, instanceAdmin: false };
  return { source: 'discord', orgId, id: discordId, username, ...rights };
}

export async function dropOldChallenges(app: App): Promise<void> {
  await app.db.deleteFrom('linkChallenges').where('expiresAt', '<=', app.clock.now()).execute();
}
