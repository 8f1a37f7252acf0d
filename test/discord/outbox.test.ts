import { PermissionFlagsBits } from 'discord.js';
import { expect, it } from 'vitest';
import { addLinked, ban, delivered, logged } from '../bans/helpers.ts';
import { DAY, HOUR, MINUTE, startWorld } from '../support/harness.ts';
import type { World } from '../support/world.ts';

const postsTo = ({ id }: { id: string }) => new RegExp(`POST /channels/${id}/messages`);
const banNumbers = (texts: string[]) => texts.flatMap((text) => /\(#(\d+)\)/.exec(text)?.[1] ?? []);

async function heldUp(world: World) {
  const failed = world.db.selectFrom('outbox').select('id').where('attempts', '>', 0);
  await expect.poll(() => failed.execute()).not.toEqual([]);
}

it('sends what happened during a Discord outage afterwards, across a restart', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  const reply = await ban(world, 1, { duration: '1h' });
  await expect.poll(() => reply.plain).toContain('told by DM');
  await delivered(world);

  world.discord.down();
  await world.advance(HOUR);
  await heldUp(world);
  await world.restart(() => world.discord.up());
  await world.advance(MINUTE);
  await delivered(world);
  expect(world.log.texts.filter((text) => text.includes('has expired'))).toHaveLength(1);
  expect(robin.dms.filter(({ plain }) => plain.includes('has ended'))).toHaveLength(1);
});

it('posts once and in order when Discord makes a message and then answers with an error', async () => {
  const world = await startWorld();
  world.discord.failNext({ match: postsTo(world.log), status: 502, times: 5, after: true });
  for (const n of [1, 2, 3]) await ban(world, n);

  await delivered(world);
  expect(banNumbers(world.log.texts)).toEqual(['1', '2', '3']);
});

it('holds messages for a deleted log channel, tells the owner, and sends them to the next one', async () => {
  const world = await startWorld();
  world.guild.deleteChannel(world.log);
  await ban(world, 1);
  await ban(world, 2);
  await heldUp(world);
  expect((await world.owner.run('status')).plain).toMatch(/not yet sent.*no longer exists/);
  expect((await world.owner.run('setup')).plain).toMatch(/log channel are held up.*no longer exists/);
  await expect.poll(() => world.owner.dms[0]?.plain).toMatch(/log channel.*no longer exists/);

  const next = world.guild.addChannel('new-log');
  expect((await world.owner.run('setup', { 'log-channel': next })).plain).toContain(`go to ${next.mention}`);
  await delivered(world);
  expect(banNumbers(next.texts)).toEqual(['1', '2']);
  expect(world.owner.dms).toHaveLength(1);
});

it('tries a forbidden log channel seldom, and catches up once it is mended', async () => {
  const world = await startWorld();
  const tries = () => world.discord.requests.filter((line) => postsTo(world.log).test(line)).length;
  const before = tries();
  world.log.botCanPost = false;
  await ban(world, 1);
  await heldUp(world);
  await world.advance(5 * MINUTE);
  await ban(world, 2);
  expect(tries() - before).toBe(1);

  world.log.botCanPost = true;
  await world.advance(5 * MINUTE);
  await delivered(world);
  expect(banNumbers(world.log.texts)).toEqual(['1', '2']);
});

it('cuts a long message short where the bot may not embed, and holds nothing up', async () => {
  const world = await startWorld();
  world.guild.botPermissions &= ~PermissionFlagsBits.EmbedLinks;
  await ban(world, 1, { reason: '*'.repeat(1_000) });
  await ban(world, 2);

  await logged(world, /\(#2\)/);
  expect(banNumbers(world.log.texts)).toEqual(['1', '2']);
});

it('acknowledges a command that is still working, and fills in the reply afterwards', async () => {
  const world = await startWorld();
  const callbacks = () => world.discord.requests.filter((line) => line.endsWith('/callback')).length;
  const before = callbacks();
  const slow = world.discord.hold(postsTo(world.log));

  const running = world.owner.run('setup', { 'log-channel': world.log });
  await expect.poll(callbacks).toBe(before + 1);
  slow.release();
  const reply = await running;
  expect([reply.ephemeral, reply.plain]).toEqual([true, expect.stringContaining('Set-up of')]);
});

it('turns down a Confirm that is a day old, and a button that it does not know', async () => {
  const world = await startWorld();
  const asked = await world.owner.run('org delete');
  await world.advance(DAY);

  expect((await world.owner.press(asked, 'Confirm')).plain).toContain('Run the command again');
  expect((await world.owner.pressId(asked, 'gone|1')).plain).toContain('does not know');
});
