import type { Actor } from '../access/actor.ts';
import { type Change, change, view } from '../access/change.ts';
import { type Level, levelOfUser, requireLevel } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import type { StaffLevel } from '../db/tables/orgs.ts';
import type { Org, Row } from '../db/tables.ts';
import { invalid, notFound, requireConfirmation } from '../platform/errors.ts';

export type Staff = Row<'staff'>;

/** `holds` is a user's level after the change, which a role may make higher than the one that was named. */
export type StaffChange = Staff & { holds: Level | undefined };

/** Exactly one of the two. */
export interface StaffSubject {
  roleId?: string | undefined;
  userId?: string | undefined;
}

export function setStaff(
  app: App,
  actor: Actor,
  input: StaffSubject & { level: StaffLevel; confirmed?: boolean },
): Promise<StaffChange> {
  return change(app, actor, 'manager', async (tx) => {
    const subject = subjectOf(input);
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
    return record(tx, 'staff_set', staff, { before: before?.level });
  });
}

/** With `level`, only if that is the level that they have. */
export function removeStaff(
  app: App,
  actor: Actor,
  input: StaffSubject & { level?: StaffLevel },
): Promise<StaffChange> {
  return change(app, actor, input.level === 'manager' ? 'owner' : 'manager', async (tx) => {
    const subject = subjectOf(input);
    const staff = await takeOff(tx, subject);
    if (!staff || staff.level !== (input.level ?? staff.level)) {
      throw notFound(
        `That ${subject.kind} has no ${input.level ?? 'staff'} level. /staff list shows who has one.`,
      );
    }
    return record(tx, 'staff_removed', staff);
  });
}

export async function listStaff(app: App, actor: Actor): Promise<{ org: Org; staff: Staff[] }> {
  const { db, org } = await view(app, actor, 'viewer');
  const staff = await db
    .selectFrom('staff')
    .selectAll()
    .where('orgId', '=', org.id)
    .orderBy('kind')
    .execute();
  return { org, staff };
}

function subjectOf({ roleId, userId }: StaffSubject): Pick<Staff, 'kind' | 'subjectId'> {
  if (roleId && !userId) return { kind: 'role', subjectId: roleId };
  if (userId && !roleId) return { kind: 'user', subjectId: userId };
  throw invalid('role', `Choose a role or a user${roleId ? ', but not both' : ''}.`);
}

async function takeOff(tx: Change, subject: Pick<Staff, 'kind' | 'subjectId'>): Promise<Staff | undefined> {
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
  return {
    ...staff,
    holds: staff.kind === 'user' ? await levelOfUser(tx.db, tx.org, staff.subjectId) : undefined,
  };
}
