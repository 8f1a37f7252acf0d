import type { Actor } from '../../access/actor.ts';
import { type Change, change, type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { namedOrId, sameName } from '../../db/sql.ts';
import type { Db, Row } from '../../db/tables.ts';
import { conflict, notFound, requireConfirmation } from '../../platform/errors.ts';
import { publicAddress } from '../../platform/settings.ts';
import { plural, requireName } from '../../platform/text.ts';
import { auditGroup } from './create.ts';
import { findGroup, orgPath } from './queries.ts';

type Tag = Row<'tags'>;

export interface TagSummary extends Tag {
  groups: { id: string; name: string }[];
  listUrl: string;
}

export function groupsTagged(db: Db, tagId: string): Promise<TagSummary['groups']> {
  return db
    .selectFrom('groups')
    .innerJoin('groupTags', 'groupId', 'id')
    .select(['id', 'name'])
    .where('tagId', '=', tagId)
    .orderBy('name')
    .execute();
}

export async function listTags(app: App, actor: Actor): Promise<TagSummary[]> {
  const seen = await view(app, actor, 'viewer');
  const tags = await seen.db
    .selectFrom('tags')
    .selectAll()
    .where('orgId', '=', seen.org.id)
    .orderBy('name')
    .execute();
  return Promise.all(tags.map((tag) => summariseTag(app, seen, tag)));
}

export function createTag(app: App, actor: Actor, input: { name: string }): Promise<TagSummary> {
  return change(app, actor, 'manager', async (tx) => {
    const tag = await tx.db
      .insertInto('tags')
      .values({ orgId: tx.org.id, name: await requireFreeName(tx, input.name) })
      .returningAll()
      .executeTakeFirstOrThrow();
    await auditTag(tx, 'tag_created', tag);
    return summariseTag(app, tx, tag);
  });
}

export function renameTag(app: App, actor: Actor, input: { tag: string; name: string }): Promise<TagSummary> {
  return change(app, actor, 'manager', async (tx) => {
    const tag = await findTag(tx, input.tag);
    const name = await requireFreeName(tx, input.name, tag.id);
    await tx.db.updateTable('tags').set({ name }).where('id', '=', tag.id).execute();
    await auditTag(tx, 'tag_renamed', tag, { name });
    return summariseTag(app, tx, { ...tag, name });
  });
}

export function deleteTag(
  app: App,
  actor: Actor,
  input: { tag: string; confirmed?: boolean | undefined },
): Promise<Tag> {
  return change(app, actor, 'manager', async (tx) => {
    const tag = await findTag(tx, input.tag);
    const groups = await groupsTagged(tx.db, tag.id);
    requireConfirmation(
      input.confirmed,
      `Deleting "${tag.name}" stops its list address for good. It is on ${plural(groups.length, 'group')}, and no group is deleted.`,
    );
    await tx.db.deleteFrom('tags').where('id', '=', tag.id).execute();
    await auditTag(tx, 'tag_deleted', tag);
    tx.signal('whitelist');
    return tag;
  });
}

/** A tag puts the group on more servers' lists, so it needs a manager. Doing it twice does no harm. */
export function tagGroup(
  app: App,
  actor: Actor,
  input: { group: string; tag: string; remove?: boolean | undefined },
): Promise<{ groupName: string; tag: TagSummary; changed: boolean }> {
  return change(app, actor, 'manager', async (tx) => {
    const { db } = tx;
    const group = await findGroup(tx, input.group);
    const tag = await findTag(tx, input.tag);
    const link = { groupId: group.id, tagId: tag.id };
    const query = input.remove
      ? db
          .deleteFrom('groupTags')
          .where((eb) => eb.and(link))
          .returningAll()
      : db
          .insertInto('groupTags')
          .values(link)
          .onConflict((row) => row.doNothing())
          .returningAll();
    const changed = (await query.execute()).length > 0;
    if (changed) {
      await auditGroup(tx, input.remove ? 'group_untagged' : 'group_tagged', group, { tag: tag.name });
      tx.signal('whitelist');
    }
    return { groupName: group.name, tag: await summariseTag(app, tx, tag), changed };
  });
}

async function summariseTag(app: App, { db, org }: View, tag: Tag): Promise<TagSummary> {
  const listUrl = publicAddress(app.settings, `${orgPath(org)}/tag/${tag.id}`);
  return { ...tag, groups: await groupsTagged(db, tag.id), listUrl };
}

async function findTag({ db, org }: View, name: string): Promise<Tag> {
  const tag = await db
    .selectFrom('tags')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(namedOrId(name))
    .executeTakeFirst();
  if (tag) return tag;
  throw notFound(`There is no tag called "${name}". /tag list shows them, and /tag create makes one.`);
}

async function requireFreeName({ db, org }: View, typed: string, ownId?: string): Promise<string> {
  const name = requireName(typed);
  const taken = await db
    .selectFrom('tags')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(sameName('name', name))
    .executeTakeFirst();
  if (taken && taken.id !== ownId)
    throw conflict(`There is a tag called "${taken.name}" already. Choose another name.`);
  return name;
}

function auditTag(tx: Change, action: string, tag: Tag, details = {}): Promise<void> {
  return tx.audit({
    action,
    resourceType: 'tag',
    resourceId: tag.id,
    details: { tag: tag.name, ...details },
  });
}
