import { expect, it } from 'vitest';
import { holdsGateway } from '../soak/rig.ts';
import { steamId } from '../support/games/ids.ts';
import { openRig } from './rig.ts';

it('serves guilds on every shard that Discord asks for, through an outage too', async () => {
  const rig = await openRig();
  const { discord } = rig;
  discord.shards = 2;
  // A guild's shard follows from the bits of its id above the lowest 22.
  const guilds = [0n, 1n].map((shard) =>
    discord.addGuild({ name: `Shard ${shard}`, id: String((100_000_000_000n + shard) << 22n) }),
  );
  const running = await rig.start();
  const banInEach = async (n: number) => {
    await discord.connected(2);
    await expect.poll(() => holdsGateway(running)).toBe(true);
    for (const { owner } of guilds)
      expect((await owner.run('ban', { player: steamId(n), reason: 'Cheating' })).plain).toContain(`#${n}`);
  };

  await banInEach(1);
  discord.down();
  await expect.poll(() => holdsGateway(running)).toBe(false);
  discord.up();
  await banInEach(2);
  expect(discord.sessions).toBe(2);
  expect(await running.bot.terminate()).toBe(0);
  expect(discord.violations).toEqual([]);
}, 120_000);
