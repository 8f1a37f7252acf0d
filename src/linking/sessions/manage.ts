import type { WebActor } from '../../access/actor.ts';
import { authoritiesOf } from '../../access/authority.ts';
import { change, type View, view } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { notFound } from '../../platform/errors.ts';
import { actorOfSession, type Session, standingOf } from './standing.ts';

/** The sessions that the caller may end: their own, and for a manager those of everyone below them. */
export async function listSessions(app: App, actor: WebActor): Promise<Session[]> {
  return sessionsInReach(await view(app, actor, 'member'));
}

async function sessionsInReach({ db, org, actor, level, now }: View): Promise<Session[]> {
  const sessions = await db
    .selectFrom('webSessions')
    .selectAll()
    .where('orgId', '=', org.id)
    .where('signedInAt', 'is not', null)
    .where('expiresAt', '>', now)
    .$if(!atLeast(level, 'manager'), (query) => query.where('discordId', '=', actor.id))
    .orderBy('lastUsedAt', 'desc')
    .execute();
  const authority = await authoritiesOf(
    db,
    org,
    sessions.map(({ discordId }) => discordId),
  );
  return sessions.filter(
    ({ discordId }) => discordId === actor.id || !atLeast(authority(discordId).rank, level),
  );
}

export function endSession(app: App, actor: WebActor, id: string): Promise<Session> {
  return change(
    app,
    actor,
    'member',
    async (tx) => {
      const session = (await sessionsInReach(tx)).find((each) => each.id === id);
      if (!session) throw notFound('That session has ended already, or is not yours to end.');
      await tx.db.deleteFrom('webSessions').where('id', '=', id).execute();
      await tx.audit({
        action: 'session_ended',
        resourceType: 'session',
        resourceId: id,
        subjects: [session.discordId],
        details: { discordId: session.discordId },
      });
      return session;
    },
    { whilePaused: true },
  );
}

/** One that made no request while its member was banned or without a role would otherwise work again afterwards. */
export async function dropLapsedSessions(app: App): Promise<void> {
  const { db, clock } = app;
  await db.deleteFrom('webSessions').where('expiresAt', '<=', clock.now()).execute();
  const members = await db.selectFrom('webSessions').selectAll().distinctOn(['orgId', 'discordId']).execute();
  for (const session of members) {
    if (await standingOf(app, await actorOfSession(app, session))) continue;
    const { orgId, discordId } = session;
    await db
      .deleteFrom('webSessions')
      .where((eb) => eb.and({ orgId, discordId }))
      .execute();
  }
}

/** For a guild that has removed the bot, which then hears of nobody who leaves it or loses a role. */
export async function endSessionsOfGuild({ db }: App, guildId: string): Promise<void> {
  const org = db.selectFrom('orgs').select('id').where('guildId', '=', guildId);
  await db.deleteFrom('webSessions').where('orgId', 'in', org).execute();
}
