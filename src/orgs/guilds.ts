import { isDeepStrictEqual } from 'node:util';
import { system } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import type { Db, Org } from '../db/tables.ts';
import { userMention } from '../platform/markdown.ts';
import { NAME_LENGTH, oneLine, shorten } from '../platform/text.ts';
import { dropUnfitAutoRoles } from './auto-roles/drop.ts';
import { passOwnership } from './lifecycle.ts';

export interface GuildFacts {
  id: string;
  name: string;
  ownerId: string;
  adminRoleIds: string[];
  layout: Pick<Org, 'guildRoleIds' | 'managedRoleIds' | 'moderatingRoleIds' | 'textChannelIds'>;
}

export function orgOfGuild(db: Db, guildId: string): Promise<Org | undefined> {
  return db.selectFrom('orgs').selectAll().where('guildId', '=', guildId).executeTakeFirst();
}

/** Gives the guild's org, making it at first sight and keeping up with who administers the guild. */
export async function ensureOrg(app: App, guild: GuildFacts): Promise<Org> {
  const found = (await orgOfGuild(app.db, guild.id)) ?? (await createOrg(app, guild));
  const org = await dropUnfitAutoRoles(app, await storeLayout(app.db, found, guild.layout));
  const facts = { guildOwnerId: guild.ownerId, adminRoleIds: guild.adminRoleIds.toSorted() };
  if (org.guildOwnerId === facts.guildOwnerId && org.adminRoleIds.join() === facts.adminRoleIds.join())
    return org;
  return change(app, system(org.id), 'owner', async (tx) => {
    await tx.db.updateTable('orgs').set(facts).where('id', '=', org.id).execute();
    await tx.audit({ action: 'org_updated', resourceType: 'org', resourceId: org.id, details: facts });
    tx.signal('roles');
    return { ...(await followGuildOwner(tx, guild.ownerId)), ...facts };
  });
}

/** It is stored for the REST API and the dashboard, which may run in a process that has no Discord connection. */
async function storeLayout(db: Db, org: Org, layout: GuildFacts['layout']): Promise<Org> {
  const updated = { ...org, ...layout };
  if (!isDeepStrictEqual(updated, { ...org }))
    await db.updateTable('orgs').set(layout).where('id', '=', org.id).execute();
  return updated;
}

/** The org goes with its guild, unless it was handed to someone else with `/org transfer`. */
async function followGuildOwner(tx: Change, heirId: string): Promise<Org> {
  const { ownerId, guildOwnerId } = tx.org;
  if (ownerId !== guildOwnerId || ownerId === heirId) return tx.org;
  await postAlert(tx, {
    text: `👑 This Discord has changed hands, so ${userMention(heirId)} owns this community. ${userMention(ownerId)} stays on as a manager, until \`/staff remove\`.`,
  });
  return passOwnership(tx, heirId);
}

/** Names are unique on the instance, so the second guild of a name gets "Name 2". */
async function createOrg(app: App, guild: GuildFacts): Promise<Org> {
  for (let attempt = 1; ; attempt += 1) {
    const suffix = attempt === 1 ? '' : ` ${attempt}`;
    const name = shorten(oneLine(guild.name) || 'Community', NAME_LENGTH - suffix.length) + suffix;
    const created = await app.db
      .insertInto('orgs')
      .values({
        guildId: guild.id,
        name,
        ownerId: guild.ownerId,
        guildOwnerId: guild.ownerId,
        adminRoleIds: guild.adminRoleIds.toSorted(),
        createdAt: app.clock.now(),
      })
      .onConflict((conflict) => conflict.doNothing())
      .returningAll()
      .executeTakeFirst();
    if (created) {
      await change(app, system(created.id), 'owner', ({ audit }) =>
        audit({ action: 'org_created', resourceType: 'org', resourceId: created.id, details: { name } }),
      );
    }
    const org = created ?? (await orgOfGuild(app.db, guild.id));
    if (org) return org;
  }
}
