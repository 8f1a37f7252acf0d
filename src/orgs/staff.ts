import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { authoritiesOf, authorityOf } from '../access/authority.ts';
import { type Change, change, rememberUsername, view } from '../access/change.ts';
import { type Level, requireLevel } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import type { StaffLevel } from '../db/tables/orgs.ts';
import type { Org, Row } from '../db/tables.ts';
import { invalid, notFound, requireConfirmation } from '../platform/errors.ts';
import { userMention } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import { requireNoAutoRole } from './auto-roles/guards.ts';
import { describeHoldings, holdingsOf, takeHoldings } from './holdings.ts';

export type Staff = Row<'staff'>;
type Subject = Pick<Staff, 'kind' | 'subjectId'>;

/** `holds` is a user's level after the change, which a role may make higher than the one that was named. */
export type StaffChange = Staff & { holds: Level | undefined; suspendedBy: number[] };

/** Exactly one of the two. */
export interface StaffSubject {
  roleId?: string | undefined;
  userId?: string | undefined;
}

export function setStaff(
  app: App,
  actor: Actor,
  input: StaffSubject & { level: StaffLevel; username?: string | undefined; confirmed?: boolean },
): Promise<StaffChange> {
  return change(app, actor, 'manager', async (tx) => {
    const subject = subjectOf(input);
    requireRightKind(tx.org, subject);
    await requireNoAutoRole(tx, [subject.subjectId], 'a staff level');
    const before = await takeOff(tx, subject);
    if (input.level === 'manager') requireLevel(tx.level, 'owner');
    if (subject.subjectId === tx.org.guildId) {
      requireConfirmation(
        input.confirmed,
        `This makes everyone in this Discord a ${input.level}, new members too.`,
      );
    }
    const staff = { orgId: tx.org.id, ...subject, level: input.level };
    await tx.db.insertInto('staff').values(staff).execute();
    if (input.username)
      await rememberUsername(tx.db, tx.org.id, { id: staff.subjectId, username: input.username });
    return record(tx, 'staff_set', staff, { before: before?.level });
  });
}

export interface StaffRemoval extends Pick<StaffChange, 'kind' | 'subjectId' | 'holds'> {
  /** Undefined for a member who had lost their level already, but still held something. */
  level: StaffLevel | undefined;
  /** What else was taken, a line for each kind. */
  taken: string[];
}

/** Those who are left with no level also lose what they hold. With `level`, only if that is the one that they have. */
export function removeStaff(
  app: App,
  actor: Actor,
  input: StaffSubject & { level?: StaffLevel; confirmed?: boolean },
): Promise<StaffRemoval> {
  return change(app, actor, input.level === 'manager' ? 'owner' : 'manager', async (tx) => {
    const subject = subjectOf(input);
    const staff = await takeOff(tx, subject);
    const dismissed = await leftWithoutLevel(tx, subject);
    const holdings = await holdingsOf(tx, dismissed);
    const taken = describeHoldings(holdings);
    const onlyHoldings = subject.kind === 'user' && taken.length > 0;
    if (input.level ? staff?.level !== input.level : !staff && !onlyHoldings) {
      throw notFound(
        `That ${subject.kind} has no ${input.level ?? 'staff'} level. /staff list shows who has one.`,
      );
    }
    // Without a level their keys can do nothing anyway, so those alone need no question.
    if (holdings.others.length > 0) {
      const people = [...new Set(holdings.others.map(({ discordId }) => discordId))].slice(0, 10);
      const lead = `This ${staff ? `takes the ${staff.level} level, and ` : ''}ends what ${listOf(people.map(userMention), 10)} still ${people.length === 1 ? 'holds' : 'hold'}:`;
      requireConfirmation(input.confirmed, [lead, ...taken].join('\n'), people);
    }
    await takeHoldings(tx, dismissed, holdings);
    const holds = staff && (await record(tx, 'staff_removed', staff)).holds;
    return { ...subject, level: staff?.level, holds, taken };
  });
}

async function leftWithoutLevel({ db, org }: Change, { kind, subjectId }: Subject): Promise<string[]> {
  const holders = db
    .selectFrom('players')
    .select('discordId')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`${subjectId} = any(role_ids)`);
  const ids =
    kind === 'user' ? [subjectId] : (await holders.execute()).flatMap(({ discordId }) => discordId ?? []);
  const authority = await authoritiesOf(db, org, ids);
  return ids.filter((id) => authority(id).rank === 'member');
}

export async function listStaff(app: App, actor: Actor): Promise<{ org: Org; staff: Staff[] }> {
  const { db, org } = await view(app, actor, 'viewer');
  const staff = await db
    .selectFrom('staff')
    .selectAll()
    .where('orgId', '=', org.id)
    .orderBy('kind')
    .orderBy('subjectId')
    .execute();
  return { org, staff };
}

function subjectOf({ roleId, userId }: StaffSubject): Subject {
  if (roleId && !userId) return { kind: 'role', subjectId: roleId };
  if (userId && !roleId) return { kind: 'user', subjectId: userId };
  throw invalid('role', `Choose a role or a user${roleId ? ', but not both' : ''}.`);
}

/** Ids do not show their kind. A member who was stored as a role would keep the level after leaving. */
function requireRightKind(org: Org, { kind, subjectId }: Subject): void {
  const isRole = org.guildRoleIds.includes(subjectId);
  if (isRole === (kind === 'role')) return;
  throw invalid(kind, `That id is ${isRole ? 'a role, not a user' : 'no role of this Discord'}. Check it.`);
}

async function takeOff(tx: Change, subject: Subject): Promise<Staff | undefined> {
  const staff = await tx.db
    .deleteFrom('staff')
    .where((eb) => eb.and({ orgId: tx.org.id, ...subject }))
    .returningAll()
    .executeTakeFirst();
  if (staff?.level === 'manager') requireLevel(tx.level, 'owner');
  return staff;
}

async function record(tx: Change, action: string, staff: Staff, details = {}): Promise<StaffChange> {
  await tx.audit({
    action,
    resourceType: 'staff',
    resourceId: staff.subjectId,
    subjects: staff.kind === 'user' ? [staff.subjectId] : [],
    details: { kind: staff.kind, level: staff.level, ...details },
  });
  if (staff.kind === 'role') tx.signal('roles');
  const user = staff.kind === 'user' ? await authorityOf(tx.db, tx.org, staff.subjectId) : undefined;
  return { ...staff, holds: user?.rank, suspendedBy: user?.suspendedBy ?? [] };
}
