import type { Actor } from '../../access/actor.ts';
import { type Change, change, rememberUsername } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { conflict, forbidden, notFound, requireConfirmation } from '../../platform/errors.ts';
import { listOf } from '../../platform/text.ts';
import { auditGroup, saveGroup } from './create.ts';
import { confirmOpening, isManager } from './openings.ts';
import { groupFor, rightsIn } from './rights.ts';
import { givenRights, MODERATOR_RIGHTS, type ModeratorRight, ownershipHolds, runnersOf } from './runners.ts';

export interface ModeratorInput {
  group: string;
  discordId: string;
  username?: string | undefined;
  /** A right that is left out stays as it is. With none named, a new moderator gets `members`. */
  rights?: Partial<Record<ModeratorRight, boolean | undefined>>;
  remove?: boolean | undefined;
  confirmed?: boolean | undefined;
}

/** Gives the rights that they now have. With none, they are no longer a moderator. */
export function setModerator(
  app: App,
  actor: Actor,
  input: ModeratorInput,
): Promise<{ name: string; rights: ModeratorRight[] }> {
  return change(app, actor, 'member', async (tx) => {
    const { discordId, username } = input;
    const group = await groupFor(tx, input.group, 'moderators');
    if (discordId === group.ownerId) {
      throw conflict(
        `They own "${group.name}", so they have every right. A manager can replace them with /group transfer.`,
      );
    }
    const row = (await runnersOf(tx, group)).moderators.find((each) => each.discordId === discordId);
    const before = givenRights(row);
    const rights = rightsAfter(before, input);
    if (before.length + rights.length === 0) {
      throw notFound(`They are not a moderator of "${group.name}". /group show lists its moderators.`);
    }
    const own = await rightsIn(tx, group);
    const lacked = MODERATOR_RIGHTS.filter(
      (right) => before.includes(right) !== rights.includes(right) && !own.includes(right),
    );
    if (lacked.length > 0) {
      throw forbidden(
        `You can only give or take rights that you have, and you lack ${listOf(lacked)}. Ask the group's owner.`,
      );
    }
    const gains = rights.some((right) => !before.includes(right));
    if (gains) confirmOpening(group, 'moderator', input.confirmed);

    // One moderator who merely trims another's rights does not become the one on whom they depend.
    const backs = own.includes('own') || (gains && rights.every((right) => own.includes(right)));
    await saveRights(tx, group, discordId, rights, backs || !row ? actor.id : row.givenBy);
    if (username && gains) await rememberUsername(tx.db, tx.org.id, { id: discordId, username });
    const action = rights.length > 0 ? 'group_moderator_set' : 'group_moderator_removed';
    await auditGroup(tx, action, group, { discordId, rights }, [discordId]);
    return { name: group.name, rights };
  });
}

function rightsAfter(before: ModeratorRight[], { rights = {}, remove }: ModeratorInput): ModeratorRight[] {
  if (remove) return [];
  if (before.length === 0 && MODERATOR_RIGHTS.every((right) => rights[right] === undefined))
    return ['members'];
  return MODERATOR_RIGHTS.filter((right) => rights[right] ?? before.includes(right));
}

async function saveRights(
  { db }: Change,
  group: Group,
  discordId: string,
  rights: ModeratorRight[],
  givenBy: string | null,
): Promise<void> {
  const key = { groupId: group.id, discordId };
  await db
    .deleteFrom('groupModerators')
    .where((eb) => eb.and(key))
    .execute();
  if (rights.length === 0) return;
  await db
    .insertInto('groupModerators')
    .values({
      ...key,
      givenBy,
      canMembers: rights.includes('members'),
      canModerators: rights.includes('moderators'),
      canImport: rights.includes('import'),
    })
    .execute();
}

/** The owner may hand the group on. Otherwise only a manager can replace them. */
export function transferGroup(
  app: App,
  actor: Actor,
  input: Pick<ModeratorInput, 'group' | 'discordId' | 'username' | 'confirmed'>,
): Promise<{ name: string }> {
  return change(app, actor, 'member', async (tx) => {
    const { discordId, username, confirmed } = input;
    const group = await groupFor(tx, input.group, 'own');
    const { authority, rightsOf } = await runnersOf(tx, group);
    if (discordId === group.ownerId && ownershipHolds(group, authority))
      throw conflict(`They own "${group.name}" already. Nothing was changed.`);
    const toManager = await isManager(tx, discordId);
    const byManager = atLeast(tx.level, 'manager');
    if (!toManager) confirmOpening(group, 'owner', confirmed);
    if (!byManager) {
      requireConfirmation(
        confirmed,
        `You will lose your rights in "${group.name}", and cannot take it back yourself.`,
      );
    }
    const giver = byManager ? actor.id : group.ownerGivenBy;
    const ownerGivenBy = toManager ? discordId : giver;
    await saveGroup(tx, group, { ownerId: discordId, ownerGivenBy }, { listed: false });
    await saveRights(tx, group, discordId, [], null);
    if (group.ownerId && rightsOf(group.ownerId).length > 0) await inheritGifts(tx, group, discordId);
    if (username) await rememberUsername(tx.db, tx.org.id, { id: discordId, username });
    await auditGroup(tx, 'group_transferred', group, { ownerId: discordId }, [discordId]);
    return { name: group.name };
  });
}

/** The moderators and the remote list that an owner in good standing chose stay on, under the new owner. */
async function inheritGifts(tx: Change, group: Group, heirId: string): Promise<void> {
  await tx.db
    .updateTable('groupModerators')
    .set({ givenBy: heirId })
    .where('groupId', '=', group.id)
    .where('givenBy', '=', group.ownerId)
    .execute();
  if (group.importGivenBy === group.ownerId)
    await saveGroup(tx, group, { importGivenBy: heirId }, { listed: false });
}
