import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import { json } from '../db/sql.ts';
import type { Named } from '../db/tables/dashboard.ts';
import type { Db } from '../db/tables.ts';

/** What a guild's roles and text channels are called, for the dashboard, which cannot have Discord draw a mention. */
export interface GuildNames {
  roles: Named[];
  channels: Named[];
}

export async function storeGuildNames(db: Db, orgId: string, names: GuildNames): Promise<void> {
  const columns = { roles: json(names.roles), channels: json(names.channels) };
  await db
    .insertInto('guildNames')
    .values({ orgId, ...columns })
    .onConflict((row) =>
      row
        .column('orgId')
        .doUpdateSet(columns)
        .where(
          sql<boolean>`(guild_names.roles, guild_names.channels) <> (excluded.roles, excluded.channels)`,
        ),
    )
    .execute();
}

/** Discord shows every role to every member, but a channel may be private, so only staff get those. */
export async function getGuildNames(app: App, actor: Actor): Promise<GuildNames> {
  const { db, org, level } = await view(app, actor, 'member');
  const { roles = [], channels = [] } =
    (await db.selectFrom('guildNames').selectAll().where('orgId', '=', org.id).executeTakeFirst()) ?? {};
  return { roles, channels: atLeast(level, 'viewer') ? channels : [] };
}
