import { expect, it } from 'vitest';
import { scrape } from '../soak/rig.ts';
import { MEASURABLE, measure } from '../soak/usage.ts';
import { startEndlessConsole } from '../support/games/endless.ts';
import { steamId } from '../support/games/ids.ts';
import { inGame, openRig } from './rig.ts';

const CAPS = { squad: 4 * 2 ** 20, '7dtd': 128 * 2 ** 20 };
/** What the sockets' buffers hold, and garbage that has yet to be collected. */
const SLACK = 64 * 2 ** 20;

it.for(['squad', '7dtd'] as const)(
  'cuts off an endless reply from %s at the cap, and keeps none of it',
  { timeout: 120_000 },
  async (game) => {
    const cap = CAPS[game];
    const rig = await openRig();
    const running = await rig.start(MEASURABLE);
    const { owner, seven } = await rig.addCommunity(running);
    const { port, password, sent } = await startEndlessConsole(game, 2 * cap);
    const before = await measure(rig, running);
    const resident = async () => (await scrape(running))('process_resident_memory_bytes');
    const atRest = await resident();

    let peak = atRest;
    const form = await owner.run('server add', { name: 'Flood', game, host: '127.0.0.1', port });
    const added = owner.submit(form, { password });
    const watch = async () => {
      peak = Math.max(peak, await resident());
      return running.bot.output;
    };
    await expect.poll(watch, { timeout: 60_000 }).toContain('sent more than any real reply holds');
    await added;
    expect(sent()).toBeGreaterThan(cap);
    expect(sent()).toBeLessThan(cap + SLACK);
    expect(peak - atRest).toBeLessThan(cap + SLACK);
    const after = await measure(rig, running);
    expect(after.heapMb + after.buffersMb - before.heapMb - before.buffersMb).toBeLessThan(20);

    await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
    await expect.poll(() => seven.activeBans()).toEqual(inGame(1));
  },
);
