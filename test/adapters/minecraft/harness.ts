import { onTestFinished } from 'vitest';
import type { BanOrder, ConnectOptions, GameEvent, SeenName } from '../../../adapters/adapter.ts';
import { Mojang } from '../../../adapters/minecraft/mojang.ts';
import { TestClock } from '../../support/clock.ts';
import { type MinecraftOptions, MinecraftSim } from '../../support/games/minecraft.ts';
import type { SimPlayer } from '../../support/games/sim.ts';
import { dial } from '../harness.ts';

export const ENDING = ' | Banned permanently | Appeal in Discord [#12-3f9a]';

export async function startMinecraft(options: MinecraftOptions = {}) {
  const clock = new TestClock();
  const sim = await MinecraftSim.start({ now: clock.now, ...options });
  onTestFinished(() => sim.stop());
  const events: GameEvent[] = [];
  /** The community's sightings, the latest first. */
  const sightings: SeenName[] = [];
  const names: ConnectOptions['names'] = {
    directory: new Mojang(sim.mojang.url, clock.now),
    seen: {
      namesOf: async (ids) => sightings.filter(({ id }) => ids.some(({ value }) => value === id.value)),
      idsOf: async (_type, asked) =>
        sightings.filter(({ name }) => asked.some((each) => each.toLowerCase() === name.toLowerCase())),
    },
  };
  return {
    sim,
    clock,
    events,
    see: (player: SimPlayer) =>
      sightings.unshift({ id: sim.idOf(player), name: player.name, seenAt: clock.now() }),
    online: (player: SimPlayer) => ({ name: player.name, ids: [sim.idOf(player)] }),
    order: (player: SimPlayer, reason = 'griefing'): BanOrder => ({
      id: sim.idOf(player),
      until: null,
      reason: reason + ENDING,
    }),
    connect: (more: Partial<ConnectOptions> = {}) =>
      dial('minecraft', sim, {
        options: sim.serverOptions,
        names,
        now: clock.now,
        onEvent: (event) => events.push(event),
        ...more,
      }),
  };
}

export async function minecraft(options: MinecraftOptions = {}) {
  const stage = await startMinecraft(options);
  const connection = await stage.connect();
  const { bans, slots } = connection;
  if (!bans || !slots?.exclusive) throw new Error('Minecraft has a ban list and a whitelist');
  return { ...stage, connection, bans, whitelist: slots.exclusive };
}
