import { adapterFor } from '../../../adapters/registry.ts';
import { HllSim } from './hll.ts';
import { bareBans as bareHll } from './hll-bare.ts';
import { MinecraftSim } from './minecraft.ts';
import { bareBans as bareMinecraft } from './minecraft-bare.ts';
import { RustSim } from './rust.ts';
import { bareBans as bareRust } from './rust-bare.ts';
import { SevenDaysSim } from './seven-days.ts';
import type { ListKeepingSim, SimOptions, SimPlayer } from './sim.ts';

export interface SimulatedGame {
  title: string;
  game: string;
  start(options?: SimOptions): Promise<ListKeepingSim>;
  /** The plainest client that bans them all, as the benchmark's baseline. */
  bareBans?(sim: ListKeepingSim, players: SimPlayer[]): Promise<void>;
}

/** Every console of a game that keeps its own lists. The conformance suite, the soak and the benchmark run on each. */
export const LIST_KEEPING_GAMES: SimulatedGame[] = [
  { title: '7 Days to Die', game: '7dtd', start: (options) => SevenDaysSim.start(options) },
  { title: 'Rust', game: 'rust', start: (options) => RustSim.start(options), bareBans: bareRust },
  { title: 'Hell Let Loose', game: 'hll', start: (options) => HllSim.start(options), bareBans: bareHll },
  {
    title: 'Minecraft over RCON',
    game: 'minecraft',
    start: (options) => MinecraftSim.start({ ...options, console: 'rcon' }),
    bareBans: bareMinecraft,
  },
  {
    title: 'Minecraft over the management protocol',
    game: 'minecraft',
    start: (options) => MinecraftSim.start({ ...options, console: 'management' }),
    bareBans: bareMinecraft,
  },
];

/** The `/server whitelist` mode that fills the list which a simulator's `hasSlot` reads. */
export const slotModeOf = (game: string) => (adapterFor(game).can.slots.reserved ? 'reserved' : 'exclusive');
