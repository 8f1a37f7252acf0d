import { expect, it } from 'vitest';
import { steamId } from '../support/games/ids.ts';
import { openRig, servedBans } from './rig.ts';

const BANS = 30_000;

it('keeps all of an import or none of it when killed in the middle, and can then finish it', async () => {
  const rig = await openRig();
  const first = await rig.start();
  const { owner, seven, lists, api } = await rig.addCommunity(first);
  await seven.down();
  const lines = Array.from({ length: BANS }, (_, n) => `${steamId(n + 1)}:0 //Cheating\n`);
  const preview = await owner.run('import', {
    file: { name: 'Bans.cfg', data: Buffer.from(lines.join('')) },
  });
  const [{ id }] = (await api(first, '/imports')).body.items;

  // Progress is only reported once some rows have been written.
  owner.press(preview, 'Confirm').catch(() => {});
  await expect.poll(() => rig.discord.everythingSent(), { timeout: 60_000 }).toMatch(/Importing: [\d,]+ of/);
  await first.bot.kill();

  const second = await rig.start();
  const { status } = (await api(second, `/imports/${id}`)).body;
  expect([
    ['preview', 0],
    ['done', BANS],
  ]).toContainEqual([status, (await servedBans(second, lists)).length]);
  await api(second, `/imports/${id}/confirm`, {});
  // On a busy machine the last good list is served while the new one is made.
  await expect.poll(async () => (await servedBans(second, lists)).length, { timeout: 60_000 }).toBe(BANS);
}, 240_000);
