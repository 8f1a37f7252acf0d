import { expect } from 'vitest';
import { system } from '../../src/access/actor.ts';
import { change } from '../../src/access/change.ts';
import { publishManyBans } from '../../src/bans/entries.ts';
import { insertBans } from '../../src/bans/insert.ts';
import { steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';

export const steam = (n: number) => `Steam_${steamId(n)}`;

export const ban = (world: World, n: number, options = {}) =>
  world.moderator.run('ban', { player: steamId(n), reason: 'Cheating', ...options });

export const unban = (world: World, n: number, options = {}) =>
  world.moderator.run('unban', { player: steamId(n), ...options });

export const logged = (world: World, pattern: RegExp) =>
  world.log.messages.filter(({ plain }) => pattern.test(plain));

/** Waits until no server has a change waiting, and the log channel has everything. */
export async function settle(world: World) {
  await expect
    .poll(async () => (await world.owner.run('status')).plain)
    .not.toMatch(/changes? waiting|being checked/);
  await drained(world);
}

export function drained(world: World) {
  return expect.poll(() => world.db.selectFrom('outbox').select('id').execute()).toEqual([]);
}

/** Bans many players in one go, as an import does. Their numbers start at `first`. */
export async function banMany(world: World, first: number, count: number) {
  const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  const bans = Array.from({ length: count }, (_, index) => ({
    identifierType: 'steam_id' as const,
    identifierValue: steamId(first + index),
    reason: 'Old ban',
    expiresAt: null,
  }));
  await change(world.bot.app, system(id), 'manager', async (tx) =>
    publishManyBans(tx, (await insertBans(tx, bans)).firstNumber),
  );
}
