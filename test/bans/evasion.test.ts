import { expect, it } from 'vitest';
import { DAY, startWorld, steamId } from '../support/harness.ts';
import { ban, delivered, look, storedBans } from './helpers.ts';

const HOME = '203.0.113.7';

/** Player 1 was seen at `HOME`, and then banned. */
async function startWithBanned(options = {}) {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const visit = async (n: number, ip = HOME) => {
    seven.join({ name: `Player ${n}`, steam: steamId(n), ip });
    await look(world, 'Navezgane');
    seven.leave(`Player ${n}`);
    await look(world, 'Navezgane');
  };
  const hints = async () => {
    await delivered(world);
    return world.log.texts.filter((text) => text.includes('ban evasion'));
  };
  await visit(1);
  await ban(world, 1, options);
  return { world, seven, visit, hints };
}

it("tells staff once of an account at a banned player's address, names no address, and does nothing", async () => {
  const { world, seven, visit, hints } = await startWithBanned();
  await visit(2);
  await visit(3, '203.0.113.8');
  await world.restart();
  await visit(2);
  expect(await hints()).toEqual([expect.stringMatching(/Player 2[\s\S]*Player 1.*, ban #1/)]);
  const audit = await world.db.selectFrom('audit').selectAll().execute();
  expect(world.discord.everythingSent() + JSON.stringify(audit)).not.toContain(HOME);
  expect([seven.kicks, seven.told, (await storedBans(world)).length]).toEqual([[], [], 1]);
});

it('gives no hint after 30 days, or once the ban is lifted', async () => {
  const { world, visit, hints } = await startWithBanned();
  await world.moderator.run('unban', { player: steamId(1) });
  await visit(2);
  await ban(world, 1);
  await world.advance(31 * DAY);
  await visit(3);
  expect(await hints()).toEqual([]);
});

it('takes a shadow-banned player for no evader, and shows nothing in game', async () => {
  const { seven, visit, hints } = await startWithBanned({ shadow: true });
  await visit(1);
  expect(await hints()).toEqual([]);
  await visit(2);
  expect(await hints()).toHaveLength(1);
  expect([seven.kicks, seven.told]).toEqual([[], []]);
});

it('can be turned off', async () => {
  const { world, visit, hints } = await startWithBanned();
  await world.owner.run('setup', { 'evasion-hints': false });
  await visit(2);
  expect(await hints()).toEqual([]);
});
