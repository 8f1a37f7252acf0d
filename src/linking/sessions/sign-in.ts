import type { MemberActor, WebActor } from '../../access/actor.ts';
import { change, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { readState } from '../../db/state.ts';
import type { Org } from '../../db/tables.ts';
import { DAY, later, MINUTE } from '../../platform/clock.ts';
import { forbidden, notFound, type Refusal } from '../../platform/errors.ts';
import { hashToken, newToken } from '../../platform/secrets.ts';
import { publicAddress } from '../../platform/settings.ts';
import { applyRoles } from '../../whitelist/groups/role-members.ts';
import { trackedRoles } from '../../whitelist/groups/tracked-roles.ts';
import { actorOfSession, type Session, type Standing, standingOf } from './standing.ts';

export const ENTER_PATH = '/app/enter';
export const SESSION_MS = 7 * DAY;
const LINK_MS = 5 * MINUTE;
/** Without the Server Members intent we hear of no lost role, so a session must soon be asked for again. */
const UNFOLLOWED_SESSION_MS = 30 * MINUTE;
/** `lastUsedAt` may lag by this much, so that a read does not cost a write. */
const USE_PRECISION_MS = 5 * MINUTE;

export interface SignedIn extends Standing {
  session: Session;
  actor: WebActor;
}

const linkGone = (): Refusal =>
  notFound('This link has been used, or is over five minutes old. Run /dashboard in Discord for a new one.');

/** Gives an address that signs its caller in once. Any earlier one of theirs stops working. */
export async function offerDashboardLink(app: App, actor: MemberActor): Promise<string> {
  const { org } = (await standingOf(app, actor)) ?? (await view(app, actor, 'viewer'));
  if (await readState(app.db, 'membersIntentOff')) await storeRoles(app, org, actor);
  const now = app.clock.now();
  const token = newToken();
  const member = { orgId: org.id, discordId: actor.id };
  await app.db
    .deleteFrom('webSessions')
    .where((eb) => eb.and(member))
    .where('signedInAt', 'is', null)
    .execute();
  await app.db
    .insertInto('webSessions')
    .values({
      ...member,
      username: actor.username,
      hash: hashToken(token),
      lastUsedAt: now,
      expiresAt: later(now, LINK_MS),
    })
    .execute();
  return publicAddress(app.settings, `${ENTER_PATH}/${token}`);
}

/** A session is judged by stored roles, and without the intent no event stores them. */
async function storeRoles(app: App, org: Org, { id, username, roleIds }: MemberActor): Promise<void> {
  const tracked = await trackedRoles(app.db, org);
  await applyRoles(app, org.id, [{ id, username, roleIds: roleIds.filter((role) => tracked.has(role)) }]);
}

function findByToken(app: App, token: string, kind: 'link' | 'session'): Promise<Session | undefined> {
  return app.db
    .selectFrom('webSessions')
    .selectAll()
    .where('hash', '=', hashToken(token))
    .where('signedInAt', kind === 'link' ? 'is' : 'is not', null)
    .where('expiresAt', '>', app.clock.now())
    .executeTakeFirst();
}

/** Whom the link would sign in. It is not spent, so a link preview does no harm. */
export async function readLink(app: App, token: string): Promise<SignedIn> {
  const session = await findByToken(app, token, 'link');
  if (!session) throw linkGone();
  const actor = await actorOfSession(app, session);
  const standing = await standingOf(app, actor);
  if (!standing)
    throw forbidden('You are not staff here and run no group. Ask a manager, then run /dashboard.');
  return { ...standing, session, actor };
}

/** How long a session that began now would last. */
export async function sessionLengthMs({ db }: App): Promise<number> {
  return (await readState(db, 'membersIntentOff')) ? UNFOLLOWED_SESSION_MS : SESSION_MS;
}

/** Gives the new session's secret. Of two who spend a link at once, one gets it. */
export async function spendLink(app: App, token: string, device: string): Promise<string> {
  const { session, actor } = await readLink(app, token);
  const [secret, lengthMs] = [newToken(), await sessionLengthMs(app)];
  await change(
    app,
    actor,
    'member',
    async ({ db, now, audit }) => {
      const spent = await db
        .updateTable('webSessions')
        .set({ hash: hashToken(secret), device, signedInAt: now, expiresAt: later(now, lengthMs) })
        .where('hash', '=', session.hash)
        .returning('id')
        .executeTakeFirst();
      if (!spent) throw linkGone();
      await audit({ action: 'session_started', resourceType: 'session', resourceId: spent.id });
    },
    { whilePaused: true },
  );
  return secret;
}

/** Judges the session afresh, and ends it for good if its member has lost the right to one. Nothing is cached. */
export async function resumeSession(app: App, secret: string): Promise<SignedIn | undefined> {
  const session = await findByToken(app, secret, 'session');
  if (!session) return undefined;
  const now = app.clock.now();
  const actor = await actorOfSession(app, session);
  const standing = (await rolesTooOld(app, session)) ? undefined : await standingOf(app, actor);
  if (!standing) {
    await app.db.deleteFrom('webSessions').where('id', '=', session.id).execute();
    return undefined;
  }
  if (later(session.lastUsedAt, USE_PRECISION_MS) <= now)
    await app.db.updateTable('webSessions').set({ lastUsedAt: now }).where('id', '=', session.id).execute();
  return { ...standing, session, actor };
}

async function rolesTooOld({ db, clock }: App, { signedInAt }: Session): Promise<boolean> {
  if (!signedInAt || later(signedInAt, UNFOLLOWED_SESSION_MS) > clock.now()) return false;
  return (await readState(db, 'membersIntentOff')) ?? false;
}
