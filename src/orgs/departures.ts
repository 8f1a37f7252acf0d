import { system } from '../access/actor.ts';
import { type Change, change, type View, view } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { readState } from '../db/state.ts';
import { lines, plain, userMention } from '../platform/markdown.ts';
import { describeHoldings, holdingsOf, namedPeople, takeHoldings } from './holdings.ts';
import { passOwnership } from './lifecycle.ts';

/** Those who have something to lose by leaving. The guild's owner cannot leave, and an instance admin need not stay. */
export async function whoMustStay(app: App, orgId: string): Promise<string[]> {
  return mustStay(await view(app, system(orgId), 'owner'));
}

async function mustStay(seen: View): Promise<string[]> {
  const { db, org } = seen;
  const admins = (await readState(db, 'admins')) ?? [];
  return (await namedPeople(seen)).filter(
    (id) => id !== org.guildOwnerId && (id === org.ownerId || !admins.includes(id)),
  );
}

/** Takes all power from a member who has left the guild. None of it comes back if they join again. */
export function recordDeparture(app: App, orgId: string, discordId: string): Promise<void> {
  return change(app, system(orgId), 'owner', async (tx) => {
    if (!(await mustStay(tx)).includes(discordId)) return;
    const { org } = tx;
    const wasOwner = discordId === org.ownerId;
    if (wasOwner) await passOwnership(tx, org.guildOwnerId);
    const level = await takeLevel(tx, discordId);
    const { keys, others } = await holdingsOf(tx, [discordId]);
    // From outside the guild they can neither hold a role nor give one, so their role links are no power of theirs.
    const holdings = { keys, others: others.filter(({ kind }) => kind !== 'roleLink') };
    await takeHoldings(tx, [discordId], holdings);
    await postAlert(tx, {
      text: lines(
        `🚪 ${userMention(discordId)} has left this Discord, which ends:`,
        wasOwner
          ? `• their ownership of this community, which passes to ${userMention(org.guildOwnerId)}`
          : level && `• their **${level}** level`,
        describeHoldings(holdings).map((line) => plain(line)),
      ),
    });
  });
}

async function takeLevel(tx: Change, discordId: string): Promise<string | undefined> {
  const staff = await tx.db
    .deleteFrom('staff')
    .where((eb) => eb.and({ orgId: tx.org.id, kind: 'user', subjectId: discordId }))
    .returning('level')
    .executeTakeFirst();
  if (!staff) return undefined;
  await tx.audit({
    action: 'staff_removed',
    resourceType: 'staff',
    resourceId: discordId,
    subjects: [discordId],
    details: { kind: 'user', level: staff.level, left: true },
  });
  return staff.level;
}
