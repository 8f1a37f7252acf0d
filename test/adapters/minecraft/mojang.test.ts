import { describe, expect, it, onTestFinished } from 'vitest';
import { DirectoryError } from '../../../adapters/adapter.ts';
import { playerId } from '../../../adapters/minecraft/ids.ts';
import { Mojang } from '../../../adapters/minecraft/mojang.ts';
import { TestClock } from '../../support/clock.ts';
import { MojangSim, minecraftUuid } from '../../support/games/mojang.ts';

const MINUTE = 60_000;
const idOf = (n: number) => playerId(minecraftUuid(n));

async function start() {
  const clock = new TestClock();
  const sim = await MojangSim.start(clock.now);
  onTestFinished(() => sim.stop());
  return { clock, sim, mojang: new Mojang(sim.url, clock.now) };
}

describe("Mojang's names", () => {
  it('asks once for a name in any case, and again when the answer is old', async () => {
    const { sim, mojang, clock } = await start();
    const found = new Map([['player_1', { id: idOf(1), name: 'Player_1' }]]);
    expect(await mojang.idsOf(['PLAYER_1', 'Nobody', '../x'])).toEqual(found);
    expect(await mojang.idsOf(['player_1', 'nobody'])).toEqual(found);
    expect(sim.requests).toHaveLength(1);
    sim.register({ uuid: minecraftUuid(1), name: 'Renamed' });
    clock.advance(11 * MINUTE);
    expect((await mojang.idsOf(['Player_1'])).size).toBe(0);
  });

  it.each([403, 429, 500, 'garbage'] as const)('does not take %s for "no such player"', async (outage) => {
    const { sim, mojang, clock } = await start();
    await mojang.nameOf(idOf(2));
    sim.outage = outage;
    await expect(mojang.idsOf(['Player_1'])).rejects.toThrow(DirectoryError);
    expect(await mojang.nameOf(idOf(2))).toBe('Player_2');
    sim.outage = undefined;
    clock.advance(MINUTE);
    expect((await mojang.idsOf(['Player_1'])).size).toBe(1);
  });

  it.each([
    ['another player', 2],
    ['nobody', undefined],
  ])('gives no name in an outage that it knows to have passed to %s', async (_holder, next) => {
    const { sim, mojang, clock } = await start();
    await mojang.nameOf(idOf(1));
    sim.register({ uuid: minecraftUuid(1), name: 'Renamed' });
    if (next) sim.register({ uuid: minecraftUuid(next), name: 'Player_1' });
    clock.advance(11 * MINUTE);
    await mojang.idsOf(['Player_1']);
    sim.outage = 500;
    await expect(mojang.nameOf(idOf(1))).rejects.toThrow(DirectoryError);
  });

  it('leaves room for orders and for staff, however many names members type', async () => {
    const { sim, mojang } = await start();
    for (let n = 0; n < 200; n += 1) await mojang.idsOf([`Nobody${n}`], { asker: 'member' }).catch(() => {});
    expect(sim.requests).toHaveLength(60);
    expect(await mojang.nameOf(idOf(1))).toBe('Player_1');
    expect((await mojang.idsOf(['Player_2'])).size).toBe(1);
  });

  it('stops asking when told to give way, and gives no old answer for the rest', async () => {
    const { sim, mojang, clock } = await start();
    const names = Array.from({ length: 30 }, (_, n) => `Player_${n}`);
    await mojang.idsOf(names);
    clock.advance(11 * MINUTE);
    const found = await mojang.idsOf(names, { giveWay: () => sim.requests.length > 3 });
    expect([found.size, sim.requests.length]).toEqual([10, 4]);
  });

  it('keeps a backlog within the limit, with room left for a typed name', async () => {
    const { sim, mojang, clock } = await start();
    for (let n = 0; n < 220; n += 1) await mojang.nameOf(idOf(n)).catch(() => {});
    await expect(mojang.nameOf(idOf(220))).rejects.toThrow('as often as it allows');
    expect((await mojang.idsOf(['Player_999'])).size).toBe(1);
    clock.advance(2 * MINUTE);
    expect(await mojang.nameOf(idOf(220))).toBe('Player_220');
    expect(sim.limited).toBe(0);
  });
});
