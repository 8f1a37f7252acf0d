import type { Actor } from '../access/actor.ts';
import { change, type View, view, viewBeforeChange } from '../access/change.ts';
import { postLog, postToLinkChannel } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { readState } from '../db/state.ts';
import type { Org, Row } from '../db/tables.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { touchEveryone } from '../players/touch.ts';
import { requireHarmlessAutoRoles } from './auto-roles/guards.ts';
import { GREETINGS } from './greetings.ts';

export interface SetupInput {
  logChannelId?: string | undefined;
  linkChannelId?: string | undefined;
  requireVerified?: boolean | undefined;
  appealWaitDays?: number | undefined;
  addressDays?: number | undefined;
  /** Null unsets it, as for `bannedRoleId`. */
  linkedRoleId?: string | null | undefined;
  bannedRoleId?: string | null | undefined;
  publicBans?: boolean | undefined;
  discordBans?: Org['discordBans'] | undefined;
  evasionHints?: boolean | undefined;
}

/** Posts in the channel, or throws a refusal that says why the bot cannot. */
export type TryChannel = (purpose: 'log' | 'link', channelId: string) => Promise<void>;

export interface SetupState {
  org: Org;
  hasServers: boolean;
  hasStaff: boolean;
  hasLinkedRoles: boolean;
  /** False while Discord denies the bot the Server Members intent. */
  followsRoles: boolean;
  /** Why messages for a channel are held up, if they are. */
  problems: Record<'log' | 'link', string | undefined>;
  /** The auto roles that Discord does not let the bot give or take. */
  roleProblems: Row<'autoRoleProblems'>[];
}

/**
 * Changes the settings that are given, and reports how far the set-up has come. A caller that cannot reach Discord
 * gives no `tryChannel`, and a channel then need only be one of the guild's own.
 */
export async function setUp(
  app: App,
  actor: Actor,
  input: SetupInput,
  tryChannel?: TryChannel,
): Promise<SetupState> {
  if (Object.values(input).some((value) => value !== undefined)) {
    const seen = await viewBeforeChange(app, actor, 'manager');
    requireDays('appeal-wait', input.appealWaitDays, 365);
    requireDays('address-days', input.addressDays, 3_650);
    for (const [purpose, channelId] of [
      ['log', input.logChannelId],
      ['link', input.linkChannelId],
    ] as const) {
      if (!channelId) continue;
      await (tryChannel?.(purpose, channelId) ?? requireOwnChannel(seen, channelId)).catch(
        (error: unknown) => {
          if (!(error instanceof Refusal)) throw error;
          throw invalid(
            `${purpose}-channel`,
            `Nothing was changed, because the ${purpose} channel does not work. ${error.message}`,
          );
        },
      );
    }
    await change(app, actor, 'manager', async (tx) => {
      const { db, org, now, audit, signal } = tx;
      const saved = await db
        .updateTable('orgs')
        .set(input)
        .where('id', '=', org.id)
        .returningAll()
        .executeTakeFirstOrThrow();
      const setsRole = input.linkedRoleId !== undefined || input.bannedRoleId !== undefined;
      if (setsRole) {
        await requireHarmlessAutoRoles({ ...tx, org: saved });
        await db.updateTable('autoRoleProblems').set({ retryAt: now }).where('orgId', '=', org.id).execute();
      }
      // Messages that a broken channel held up can go to the new one.
      await db
        .updateTable('outbox')
        .set({ nextTryAt: now, lastError: null })
        .where('orgId', '=', org.id)
        .execute();
      // The dashboard cannot try a channel there and then. A greeting that Discord refuses shows up in `problems`.
      if (actor.source === 'web') {
        if (input.logChannelId) await postLog({ ...tx, org: saved }, GREETINGS.log);
        if (input.linkChannelId) await postToLinkChannel({ ...tx, org: saved }, GREETINGS.link);
      }
      await audit({ action: 'org_updated', resourceType: 'org', resourceId: org.id, details: { ...input } });
      signal('outbox');
      if (input.linkChannelId || input.discordBans || setsRole) signal('roles');
      if (input.requireVerified !== undefined) await touchEveryone(tx);
    });
  }

  const { db, org } = await view(app, actor, 'manager');
  const linkedRoles = db.selectFrom('groupRoles').innerJoin('groups', 'groups.id', 'groupId');
  const has = await db
    .selectNoFrom(({ exists }) => [
      exists(db.selectFrom('servers').select('id').where('orgId', '=', org.id)).as('servers'),
      exists(db.selectFrom('staff').select('level').where('orgId', '=', org.id)).as('staff'),
      exists(linkedRoles.select('roleId').where('orgId', '=', org.id)).as('roles'),
    ])
    .executeTakeFirstOrThrow();
  const held = await db
    .selectFrom('outbox')
    .select(['lane', 'lastError'])
    .where('orgId', '=', org.id)
    .where('lastError', 'is not', null)
    .execute();
  const problem = (...lanes: string[]): string | undefined =>
    held.find(({ lane }) => lanes.includes(lane))?.lastError ?? undefined;
  return {
    org,
    hasServers: !!has.servers,
    hasStaff: !!has.staff,
    hasLinkedRoles: !!has.roles,
    followsRoles: !(await readState(db, 'membersIntentOff')),
    problems: { log: problem('log', 'alerts'), link: problem('link') },
    roleProblems: await db.selectFrom('autoRoleProblems').selectAll().where('orgId', '=', org.id).execute(),
  };
}

function requireDays(field: string, days: number | undefined, most: number): void {
  if (days !== undefined && (days < 0 || days > most))
    throw invalid(field, `Give a number of days from 0 to ${most}.`);
}

/** The bot can post in other guilds too, and no community may send its messages there. */
async function requireOwnChannel({ org }: View, channelId: string): Promise<void> {
  if (!org.textChannelIds.includes(channelId))
    throw invalid('channel', 'It is not a text channel of this Discord. Check its id.');
}
