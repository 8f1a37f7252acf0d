import { expect, it } from 'vitest';
import { system } from '../../src/access/actor.ts';
import { change } from '../../src/access/change.ts';
import { postReminder } from '../../src/access/outbox/post.ts';
import { Pacer } from '../../src/discord/outbox/pacer.ts';
import { RULES } from '../../src/discord/outbox/rules.ts';
import { ban, delivered, logged, storedBans } from '../bans/helpers.ts';
import type { Member } from '../support/discord/index.ts';
import { HOUR, MINUTE, SECOND, startWorld } from '../support/harness.ts';
import type { World } from '../support/world.ts';

const OPENS_DM = /POST \/users\/@me\/channels/;
const opened = (world: World) => world.discord.requests.filter((line) => OPENS_DM.test(line)).length;
const told = (members: Member[]) => members.filter(({ dms }) => dms.length > 0).length;

async function banAll(world: World, members: Member[]) {
  const player = members.map(({ mention }) => mention).join(' ');
  const asked = await world.owner.run('ban', { player, reason: 'Raiding', discord: true });
  if (asked.buttons.some((label) => label.startsWith('Confirm'))) await world.owner.press(asked, 'Confirm');
}

/** Moves the clock a second at each look, so that paced work is done without the wait. */
function hurry<T>(world: World, look: () => T) {
  return expect.poll(
    () => {
      world.clock.advance(SECOND);
      return look();
    },
    { interval: 60 },
  );
}

async function heldUp(world: World) {
  const errors = world.db.selectFrom('outbox').select('lastError').where('attempts', '>', 0);
  await expect.poll(() => errors.execute()).not.toEqual([]);
}

it('sends five DMs at once and then one a second, and waits longer each time Discord says to slow down', () => {
  const pacer = new Pacer(RULES.dm.pace);
  let now = HOUR;
  const times = Array.from({ length: 8 }, () => {
    now += pacer.waitMs(now);
    pacer.sending(now);
    return now - HOUR;
  });
  expect(times).toEqual([0, 0, 0, 0, 0, 1_000, 2_000, 3_000]);

  for (const most of [4, 8, 16]) {
    pacer.pause(now, 0);
    expect(pacer.waitMs(now) / SECOND / most).toSatisfy((share: number) => share >= 0.75 && share <= 1);
    now += pacer.waitMs(now);
    pacer.sending(now);
    expect(pacer.waitMs(now)).toBe(SECOND);
  }
});

it("paces a bulk ban's DMs, puts them ahead of reminders, and bans nobody from Discord before theirs", async () => {
  const world = await startWorld();
  const [reminded, raiders] = [world.guild.addMembers(40), world.guild.addMembers(20)];
  const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  await change(world.bot.app, system(id), 'manager', async (tx) => {
    for (const member of reminded) await postReminder(tx, member.id, { text: 'Your place runs out soon.' });
  });
  await banAll(world, raiders);

  await hurry(world, () => world.guild.bans.size).toBe(20);
  expect(told(raiders)).toBe(20);
  expect(told(reminded)).toBeLessThan(40);
  await hurry(world, () => told(reminded)).toBe(40);
  expect(opened(world), 'Discord refused one as too fast').toBe(60);
});

it('sends a DM again after "too fast", and does not call it closed', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  const relent = world.discord.failNext({ match: OPENS_DM, status: 400, code: 40003, times: 99 });
  await ban(world, robin.mention, { discord: true });
  await heldUp(world);
  expect((await world.owner.run('status')).plain).toContain('send DMs more slowly');
  expect(world.guild.bans.size).toBe(0);

  relent();
  await world.advance(MINUTE);
  await delivered(world);
  expect([told([robin]), world.guild.bans.size, (await storedBans(world))[0]?.dm]).toEqual([1, 1, 'sent']);
  expect(world.log.texts.join()).not.toContain('closed');
});

it('bans from Discord after five minutes when the DMs cannot go', async () => {
  const world = await startWorld();
  world.discord.failNext({ match: OPENS_DM, status: 403, code: 20026, times: 999 });
  await banAll(world, world.guild.addMembers(3));
  await heldUp(world);
  await logged(world, /banned/);
  expect((await world.owner.run('status')).plain).toContain('anti-spam');
  expect(world.guild.bans.size).toBe(0);

  await world.advance(5 * MINUTE);
  await expect.poll(() => world.guild.bans.size).toBe(3);
});

it("loses no guild ban to Discord's firewall", async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  world.discord.failNext({ match: /\/bans\//, status: 403, webPage: true });
  await ban(world, robin.mention, { discord: true });

  await hurry(world, () => world.guild.bans.size).toBe(1);
  expect(world.log.texts.join()).not.toContain('could not be banned');
});

it('waits out a rate limit of an hour, and can be stopped meanwhile', async () => {
  const world = await startWorld();
  world.discord.failNext({ match: /POST \/channels/, status: 429, retryAfterMs: HOUR });
  await ban(world, 1);
  await heldUp(world);
  await world.restart();
  await world.advance(30 * MINUTE);
  expect((await world.owner.run('status')).plain).toMatch(/not yet sent.*slow down/);

  await world.advance(31 * MINUTE);
  await logged(world, /\(#1\)/);
});
