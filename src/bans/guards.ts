import { sql } from 'kysely';
import { type Actor, system } from '../access/actor.ts';
import { type Change, change, type View } from '../access/change.ts';
import { atLeast, levelOfUser } from '../access/levels.ts';
import { postAlert, postUrgentDm } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { formatIdentifier, type Identifier } from '../identifiers/parse.ts';
import { later, MINUTE } from '../platform/clock.ts';
import { forbidden, Refusal } from '../platform/errors.ts';
import { lines, roleMention, userMention } from '../platform/markdown.ts';
import { findPlayer } from '../players/queries.ts';
import { bansOfPerson } from './queries.ts';

const BRAKE_LIMIT = 20;

export async function requireBannable(
  { db, org, actor, level }: Change,
  identifier: Identifier,
): Promise<void> {
  const discordId =
    identifier.type === 'discord_id'
      ? identifier.value
      : (await findPlayer(db, org.id, identifier))?.discordId;
  if (!discordId) return;
  if (discordId === actor.id && actor.source === 'discord') throw forbidden('You cannot ban yourself.');
  const theirs = await levelOfUser(db, org, discordId);
  if (atLeast(theirs, level)) {
    throw new Refusal(
      'forbidden',
      `${formatIdentifier(identifier)} is staff (${theirs}), at your level or above, so nobody was banned. Ask someone higher up.`,
      undefined,
      [discordId],
    );
  }
}

/** Otherwise a ban on staff would mean nothing. The owner has nobody above to ask. */
export async function requireNotOwn({ db, org, actor, level }: View, bans: readonly Ban[]): Promise<void> {
  if (actor.source !== 'discord' || atLeast(level, 'owner')) return;
  const own = await bansOfPerson(db, org.id, { type: 'discord_id', value: actor.id });
  const ban = bans.find(({ id }) => own.some((each) => each.id === id));
  if (ban)
    throw forbidden(
      `Ban #${ban.number} is on you, so you cannot change it. Ask other staff, or use /appeal.`,
    );
}

/**
 * `change` for banning and unbanning. `work` calls `brake` with how many it is about to do, which stops a
 * moderator who would pass the limit, so that a stolen account does little harm. Managers, and the keys that
 * they make, have no limit.
 */
export async function changeWithBrake<Result>(
  app: App,
  actor: Actor,
  work: (tx: Change, brake: (count: number) => Promise<void>) => Promise<Result>,
): Promise<Result> {
  try {
    return await change(app, actor, 'moderator', (tx) => work(tx, (count) => brake(tx, count)));
  } catch (error) {
    if (error instanceof Refusal && error.code === 'rate_limited' && actor.id)
      await tellManagers(app, actor.orgId, actor.id);
    throw error;
  }
}

async function brake(tx: Change, count: number): Promise<void> {
  if (tx.level !== 'moderator' || tx.actor.source !== 'discord') return;
  if ((await doneThisMinute(tx, tx.actor.id)) + count <= BRAKE_LIMIT) return;
  throw new Refusal(
    'rate_limited',
    `That would pass ${BRAKE_LIMIT} bans or unbans in a minute, so it was stopped and the managers were told. Do up to ${BRAKE_LIMIT} a minute, or ask a manager.`,
  );
}

async function doneThisMinute({ db, org, now }: Change, actorId: string): Promise<number> {
  const { count } = await db
    .selectFrom('audit')
    .select(sql<number>`count(*)::int`.as('count'))
    .where((eb) => eb.and({ orgId: org.id, actorId, source: 'discord' }))
    .where('createdAt', '>', later(now, -MINUTE))
    .where('action', 'in', ['ban_created', 'ban_deleted'])
    .where(sql<boolean>`details->'replaced' is null`)
    .executeTakeFirstOrThrow();
  return count;
}

function tellManagers(app: App, orgId: string, moderatorId: string): Promise<void> {
  return change(app, system(orgId), 'manager', async (tx) => {
    const { db, org, now } = tx;
    const told = await db
      .selectFrom('audit')
      .select('id')
      .where((eb) => eb.and({ orgId, resourceId: moderatorId, action: 'brake_applied' }))
      .where('createdAt', '>', later(now, -MINUTE))
      .executeTakeFirst();
    if (told) return;
    await tx.audit({
      action: 'brake_applied',
      resourceType: 'staff',
      resourceId: moderatorId,
      subjects: [moderatorId],
    });

    const managers = await db
      .selectFrom('staff')
      .selectAll()
      .where((eb) => eb.and({ orgId, level: 'manager' }))
      .limit(20)
      .execute();
    const idsOf = (kind: string): string[] =>
      managers.filter((row) => row.kind === kind).map((row) => row.subjectId);
    const ping = {
      users: [...new Set([org.ownerId, ...idsOf('user')])],
      roles: idsOf('role').filter((id) => id !== org.guildId),
    };
    const text = `🛑 ${userMention(moderatorId)} was stopped from passing ${BRAKE_LIMIT} bans or unbans in a minute. \`/audit\` shows what they did, and \`/staff remove\` takes their level away.`;
    const mentions = [...ping.users.map(userMention), ...ping.roles.map(roleMention)].join(' ');
    if (!(await postAlert(tx, { text: lines(text, mentions), ping })))
      await postUrgentDm(tx, org.ownerId, { text });
  });
}
