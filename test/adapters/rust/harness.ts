import { onTestFinished } from 'vitest';
import type { ConnectOptions, GameEvent } from '../../../adapters/adapter.ts';
import { rust } from '../../../adapters/rust/index.ts';
import { type RustOptions, RustSim } from '../../support/games/rust.ts';
import { NOW } from '../harness.ts';

export async function startRust(options: RustOptions = {}) {
  const sim = await RustSim.start({ frameMs: 1, now: () => NOW, ...options });
  onTestFinished(() => sim.stop());
  return sim;
}

export async function dialRust(sim: RustSim, options: Partial<ConnectOptions> = {}) {
  const { port, password, now, serverOptions } = sim;
  const connection = await rust.connect({
    host: '127.0.0.1',
    port,
    password,
    now,
    options: serverOptions,
    ...options,
  });
  onTestFinished(() => connection.close());
  return connection;
}

export async function connected(simOptions: RustOptions = {}, options: Partial<ConnectOptions> = {}) {
  const sim = await startRust(simOptions);
  const events: GameEvent[] = [];
  const connection = await dialRust(sim, { onEvent: (event) => events.push(event), ...options });
  const { bans, slots } = connection;
  if (!bans?.adminEntries || !slots?.reserved) throw new Error('Rust has both lists');
  return { sim, events, connection, bans, admins: bans.adminEntries, skips: slots.reserved };
}
