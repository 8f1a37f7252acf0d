import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import { postReminder } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Server } from '../../db/tables.ts';
import { MINUTE, SECOND } from '../../platform/clock.ts';
import { bold, dateTime } from '../../platform/markdown.ts';
import { idsOfAccounts, linkedMemberOf } from '../../players/queries.ts';
import { auditGroup } from '../groups/create.ts';
import { grantTimed } from '../groups/members.ts';
import { findGroup } from '../groups/queries.ts';
import { ruleOf } from './rule.ts';

/** So a crash loses no more than this of anyone's time. */
const STORE_EVERY_MS = MINUTE;
/** Two sightings further apart than this do not show that the player stayed. */
const LONGEST_GAP_MS = 2 * MINUTE;

/** Adds up the time that players spend on one server while it is nearly empty. */
export class SeedingMeter {
  /** Time not yet stored, by account. */
  readonly #earnedMs = new Map<string, number>();
  #last: { at: number; accountIds: Set<string> } | undefined;
  #storedAt: number | undefined;

  /** Call after each look at the player list. */
  async observe(app: App, server: Server, accountIds: string[], playerCount: number): Promise<void> {
    const at = app.clock.now().getTime();
    const rule = accountIds.length > 0 ? await ruleOf(app.db, server.orgId) : undefined;
    const last = this.#last;
    this.#last =
      rule && playerCount < rule.belowPlayers ? { at, accountIds: new Set(accountIds) } : undefined;
    if (last && this.#last && at - last.at <= LONGEST_GAP_MS) {
      for (const id of accountIds.filter((each) => last.accountIds.has(each))) {
        this.#earnedMs.set(id, (this.#earnedMs.get(id) ?? 0) + at - last.at);
      }
    }
    this.#storedAt ??= at;
    if (at - this.#storedAt < STORE_EVERY_MS) return;
    if (this.#earnedMs.size > 0)
      await change(app, system(server.orgId), 'manager', (tx) => credit(tx, this.#earnedMs));
    this.#earnedMs.clear();
    this.#storedAt = at;
  }
}

async function credit(tx: Change, earnedMs: ReadonlyMap<string, number>): Promise<void> {
  const { db, org } = tx;
  const rule = await ruleOf(db, org.id);
  if (!rule || !org.active) return;
  const group = await findGroup(tx, rule.groupId);
  const seeders = await db
    .selectFrom('accounts')
    .innerJoin('players', 'players.id', 'playerId')
    .distinctOn('playerId')
    .select(['accounts.id as accountId', 'playerId', 'seedingSeconds'])
    .where(oneOf('accounts.id', [...earnedMs.keys()]))
    .execute();

  const needed = (rule.minutesNeeded * MINUTE) / SECOND;
  for (const { accountId, playerId, seedingSeconds } of seeders) {
    const seconds = seedingSeconds + Math.round((earnedMs.get(accountId) ?? 0) / SECOND);
    await db
      .updateTable('players')
      .set({ seedingSeconds: seconds % needed })
      .where('id', '=', playerId)
      .execute();
    const rewards = Math.floor(seconds / needed);
    if (rewards === 0) continue;
    // The reward goes to the account that earned it, so claiming a seeder's id gains the claimer nothing.
    const expiresAt = await grantTimed(
      tx,
      group,
      { playerId, accountId },
      'seeding',
      rewards * rule.rewardMinutes * MINUTE,
    );
    const ids = await idsOfAccounts(db, org.id, [accountId]);
    const [discordId] = ids.map(linkedMemberOf);
    const subjects = ids.map(({ value }) => value);
    await auditGroup(tx, 'seeding_rewarded', group, { id: subjects[0], expiresAt }, [
      ...subjects,
      ...(discordId ? [discordId] : []),
    ]);
    if (!discordId) continue;
    await postReminder(tx, discordId, {
      text: `🌱 Thank you for seeding! You have earned a place in ${bold(group.name)} at ${bold(org.name)} until ${dateTime(expiresAt)}. \`/me\` there shows how it stands.`,
    });
  }
}
