import type { Actor } from '../../access/actor.ts';
import { change, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import type { Db, Row } from '../../db/tables.ts';
import { DAY, MINUTE } from '../../platform/clock.ts';
import { parseEnd } from '../../platform/duration.ts';
import { invalid, notFound } from '../../platform/errors.ts';
import { auditGroup } from '../groups/create.ts';
import { confirmOpening } from '../groups/openings.ts';
import { findGroup } from '../groups/queries.ts';

export type SeedingRule = Row<'seedingRules'> & { groupName: string };

const LONGEST_MS = 366 * DAY;
export const BELOW = { least: 2, most: 500 };

export interface SeedingInput {
  group: string;
  /** Time counts while the server has fewer players than this. */
  below: number;
  /** Lengths of time, as typed. */
  playtime: string;
  reward: string;
  confirmed?: boolean | undefined;
}

export function ruleOf(db: Db, orgId: string): Promise<SeedingRule | undefined> {
  return db
    .selectFrom('seedingRules')
    .innerJoin('groups', 'groups.id', 'groupId')
    .selectAll('seedingRules')
    .select('name as groupName')
    .where('seedingRules.orgId', '=', orgId)
    .executeTakeFirst();
}

export async function getSeeding(app: App, actor: Actor): Promise<SeedingRule | undefined> {
  const { db, org } = await view(app, actor, 'member');
  return ruleOf(db, org.id);
}

export function setSeeding(app: App, actor: Actor, input: SeedingInput): Promise<SeedingRule> {
  return change(app, actor, 'manager', async (tx) => {
    const group = await findGroup(tx, input.group);
    if (input.below < BELOW.least || input.below > BELOW.most)
      throw invalid('below', `Give a number of players from ${BELOW.least} to ${BELOW.most}.`);
    const terms = {
      belowPlayers: input.below,
      minutesNeeded: minutesOf(input.playtime, tx.now, 'playtime'),
      rewardMinutes: minutesOf(input.reward, tx.now, 'reward'),
    };
    confirmOpening(group, 'seeding', input.confirmed);
    const rule = { orgId: tx.org.id, groupId: group.id, ...terms };
    await tx.db
      .insertInto('seedingRules')
      .values(rule)
      .onConflict((row) => row.column('orgId').doUpdateSet(rule))
      .execute();
    await auditGroup(tx, 'seeding_set', group, terms);
    return { ...rule, groupName: group.name };
  });
}

/** Rewards that were earned last until their end, and progress towards the next is kept. */
export function stopSeeding(app: App, actor: Actor): Promise<void> {
  return change(app, actor, 'manager', async (tx) => {
    const rule = await ruleOf(tx.db, tx.org.id);
    if (!rule) throw notFound('Seeding rewards are off already. /seeding set turns them on.');
    await tx.db.deleteFrom('seedingRules').where('orgId', '=', tx.org.id).execute();
    await auditGroup(tx, 'seeding_stopped', { id: rule.groupId, name: rule.groupName });
  });
}

function minutesOf(typed: string, now: Date, field: string): number {
  const ms = (parseEnd(typed, now, field)?.getTime() ?? Number.POSITIVE_INFINITY) - now.getTime();
  if (ms > LONGEST_MS)
    throw invalid(field, `The ${field} is a length of time up to a year, such as 2h or 7d.`);
  return Math.ceil(ms / MINUTE);
}
