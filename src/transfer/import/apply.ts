import { randomUUID } from 'node:crypto';
import type { Change } from '../../access/change.ts';
import { syncGuildBan } from '../../access/outbox/post.ts';
import { isDiscordId, nameInNote } from '../../bans/bulk/new-ban.ts';
import { reviseManyBans } from '../../bans/bulk/revise.ts';
import { liftManyBans } from '../../bans/end.ts';
import { publishManyBans } from '../../bans/entries.ts';
import { insertBans } from '../../bans/insert.ts';
import { insertMany, slices } from '../../db/sql.ts';
import { NAME_LENGTH, oneLine, plural, shorten } from '../../platform/text.ts';
import { touchEveryone } from '../../players/touch.ts';
import { NOTE_LENGTH } from '../../whitelist/groups/edit.ts';
import { reseatLimited } from '../../whitelist/groups/seats.ts';
import { nameBannedPlayers } from './names.ts';
import type { Plan } from './plan.ts';
import type { Target } from './plan-groups.ts';
import type { Trail } from './summary.ts';

export type Progress = (text: string) => void;

/** An import of no more rows than this is over before progress would be read. */
const PROGRESS_SLICE = 5_000;

export async function applyPlan(
  tx: Change,
  importId: string,
  plan: Plan,
  progress: Progress,
): Promise<Trail> {
  const { bans, groups, members } = plan;
  const counted = (slicesDone: number, all: number, what: string): void => {
    const done = (slicesDone * PROGRESS_SLICE).toLocaleString('en');
    if (slicesDone > 0) progress(`Importing: ${done} of ${plural(all, what)}…`);
  };

  const made = groups.filter(({ outcome }) => outcome.isNew);
  await createGroups(tx, importId, made);
  const tagIds = await tagGroups(tx, made);
  if (members.add.length > 0) {
    await members.holders.write(tx);
    for (const [index, slice] of [...slices(members.add, PROGRESS_SLICE)].entries()) {
      counted(index, members.add.length, 'member');
      await insertMany(
        tx.db,
        'memberships',
        slice.map((row) => ({ importId, createdAt: tx.now, ...row })),
      );
    }
    await reseatLimited(
      tx,
      groups.map(({ id }) => id),
    );
  }

  await liftManyBans(tx, bans.displace, 'Replaced by an imported ban');
  await reviseManyBans(
    tx,
    bans.lengthen.map(({ stored: { id, number }, expiresAt }) => ({ id, number, expiresAt })),
  );
  for (const [index, slice] of [...slices(bans.add, PROGRESS_SLICE)].entries()) {
    counted(index, bans.add.length, 'ban');
    const { firstNumber } = await insertBans(
      tx,
      slice.map((ban) => ({ importId, ...ban })),
    );
    if (index > 0) continue;
    await publishManyBans(tx, firstNumber);
    if (bans.add.some(({ note }) => nameInNote(note ?? null)))
      await nameBannedPlayers(tx, importId, firstNumber);
  }
  for (const { guildBan, identifierValue } of bans.add)
    if (guildBan) await syncGuildBan(tx, identifierValue, 'low');
  await touchEveryone(tx);

  return {
    revision: tx.org.revision,
    lengthened: bans.lengthen.map(({ stored, expiresAt }) => ({
      id: stored.id,
      before: stored.expiresAt?.toISOString() ?? null,
      after: expiresAt?.toISOString() ?? null,
    })),
    accounts:
      members.add.length > 0
        ? members.holders.accounts.map(({ id, playerId, claimantId }) => ({
            id,
            playerId: claimantId ?? playerId,
          }))
        : [],
    tagIds,
  };
}

async function createGroups(tx: Change, importId: string, targets: Target[]): Promise<void> {
  const { db, org, actor, now } = tx;
  const groups = targets.map(({ id, slots, scope, given, outcome: { name, permissions } }) => ({
    id,
    orgId: org.id,
    name,
    active: given.active ?? true,
    note: given.note ? shorten(given.note, NOTE_LENGTH) : null,
    scope,
    permissions,
    slots,
    ownerId: given.ownerId === null || isDiscordId(given.ownerId) ? given.ownerId : actor.id,
    ownerGivenBy: actor.id,
    importId,
    revision: org.revision,
    createdAt: now,
  }));
  const links = targets.flatMap(({ id, outcome }) =>
    outcome.roleIds.map((roleId) => ({ groupId: id, roleId, givenBy: actor.id })),
  );
  const moderators = targets.flatMap(({ id, given }) =>
    (given.moderators ?? [])
      .filter(({ discordId }) => isDiscordId(discordId))
      .map((each) => ({
        groupId: id,
        discordId: each.discordId,
        canMembers: each.members,
        canModerators: each.moderators,
        canImport: each.import,
        givenBy: actor.id,
      })),
  );
  await insertMany(db, 'groups', groups);
  await insertMany(db, 'groupRoles', links);
  await insertMany(db, 'groupModerators', moderators, { skipConflicts: true });
  if (links.length > 0) tx.signal('roles');
}

/** Gives the ids of the tags that it had to make. */
async function tagGroups({ db, org }: Change, targets: Target[]): Promise<string[]> {
  const stored = await db.selectFrom('tags').selectAll().where('orgId', '=', org.id).execute();
  const tags = new Map(stored.map((tag) => [tag.name.toLowerCase(), tag]));
  const links = targets.flatMap(({ id: groupId, given }) =>
    (given.tags ?? [])
      .map((name) => shorten(oneLine(name), NAME_LENGTH))
      .filter(Boolean)
      .map((name) => {
        const tag = tags.get(name.toLowerCase()) ?? { id: randomUUID(), orgId: org.id, name };
        tags.set(name.toLowerCase(), tag);
        return { groupId, tagId: tag.id };
      }),
  );
  const made = [...tags.values()].slice(stored.length);
  await insertMany(db, 'tags', made);
  await insertMany(db, 'groupTags', links, { skipConflicts: true });
  return made.map(({ id }) => id);
}
