import { onTestFinished } from 'vitest';
import type { ConnectOptions, GameEvent, GameId } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { eosId, steamId } from '../support/games/ids.ts';
import { type SevenDaysOptions, SevenDaysSim } from '../support/games/seven-days.ts';
import { type SquadOptions, SquadSim } from '../support/games/squad.ts';

export const NOW = new Date('2026-07-27T12:00:20Z');
export const inMinutes = (minutes: number) => new Date(NOW.getTime() + minutes * 60_000);

export const steam = (n: number): GameId => ({ type: 'steam_id', value: steamId(n) });
export const eos = (n: number): GameId => ({ type: 'eos_id', value: eosId(n) });
export const steamKey = (n: number) => `Steam_${steamId(n)}`;
export const eosKey = (n: number) => `EOS_${eosId(n)}`;
/** Player `n` as a simulator takes them, and as an adapter gives them. */
export const person = (n: number, name = `Player ${n}`) => ({ name, steam: steamId(n), eos: eosId(n) });
export const seen = (n: number, name = `Player ${n}`) => ({ name, ids: [steam(n), eos(n)] });

export async function startSim(game: string, options: SevenDaysOptions & SquadOptions = {}) {
  return kept(await (game === 'squad' ? SquadSim : SevenDaysSim).start({ frameMs: 1, ...options }));
}

export async function dial(
  game: string,
  to: { port: number; password: string },
  options: Partial<ConnectOptions> = {},
) {
  const connection = await adapterFor(game).connect({
    host: '127.0.0.1',
    port: to.port,
    password: to.password,
    ...options,
  });
  onTestFinished(() => connection.close());
  return connection;
}

export async function squad(options: SquadOptions = {}, limits?: ConnectOptions['limits']) {
  const sim = kept(await SquadSim.start(options));
  const events: GameEvent[] = [];
  return {
    sim,
    events,
    connection: await dial('squad', sim, { limits, onEvent: (event) => events.push(event) }),
  };
}

export async function sevenDays(options: SevenDaysOptions = {}, limits?: ConnectOptions['limits']) {
  const now = () => NOW;
  const sim = kept(await SevenDaysSim.start({ frameMs: 1, now, ...options }));
  const events: GameEvent[] = [];
  const connection = await dial('7dtd', sim, { now, limits, onEvent: (event) => events.push(event) });
  const { bans, slots } = connection;
  if (!bans || !slots) throw new Error('7 Days to Die has both lists');
  return { sim, events, connection, bans, ...slots };
}

/** Has something happen in the game between the adapter's last look and the first such command. */
export function justBefore(sim: SevenDaysSim, start: string, happen: () => void) {
  sim.intercept = (command) => {
    if (!command.startsWith(start)) return;
    sim.intercept = undefined;
    happen();
  };
}

function kept<Sim extends { stop(): Promise<void> }>(sim: Sim) {
  onTestFinished(() => sim.stop());
  return sim;
}
