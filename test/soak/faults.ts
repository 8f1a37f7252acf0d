import { setTimeout as delay } from 'node:timers/promises';
import type { GameSim } from '../support/games/sim.ts';
import type { WholeCommunity } from './other-games.ts';
import { createRandom } from './random.ts';
import type { Rig } from './rig.ts';
import { until } from './until.ts';

/** Starts a fault, and gives what ends it. */
type Inject = () => Promise<() => unknown>;

/** Faults that follow one another. Lanes run side by side, so their faults overlap. */
export type Lane = Record<string, Inject>;

function gameLane(name: string, sim: GameSim): Lane {
  // Each lasts at least until it has cost the bot its connection, so that none passes unnoticed.
  const misbehave = (fault: GameSim['fault']) => async () => {
    await until(`a connection to ${name}`, () => sim.connections > 0);
    sim.fault = fault;
    await until(`the bot to give up on ${name} (${fault})`, () => sim.connections === 0);
    return () => {
      sim.fault = undefined;
    };
  };
  return {
    [`${name} vanishes`]: () => sim.down().then(() => () => sim.up()),
    [`${name} hangs`]: misbehave('hang'),
    [`${name} resets`]: misbehave('reset'),
    [`${name} answers garbage`]: misbehave('garbage'),
  };
}

function discordLane({ discord }: Rig): Lane {
  const answer = (status: number, after: boolean) => async () => {
    const match = /^POST \/channels/;
    const before = discord.requests.length;
    const callOff = [
      discord.failNext({ match, status, after, times: 1_000, retryAfterMs: 300 }),
      discord.failNext({ match: /\/(interactions|webhooks|guilds)\//, status, times: 5, retryAfterMs: 300 }),
    ];
    await until(`a message to meet a ${status}`, () =>
      discord.requests.slice(before).some((request) => match.test(request)),
    );
    return () => callOff.map((each) => each());
  };
  return {
    async 'Discord outage'() {
      discord.down();
      return () => discord.up();
    },
    'Discord 429': answer(429, false),
    'Discord 500': answer(500, false),
    'Discord 502 after taking the message': answer(502, true),
  };
}

function databaseLane({ cluster }: Rig): Lane {
  if (!cluster) return {};
  return {
    'PostgreSQL restarts': () => cluster.stop('fast').then(() => cluster.start),
    'PostgreSQL crashes': () => cluster.stop('immediate').then(() => cluster.start),
  };
}

export class Faults {
  readonly injected: Record<string, number> = {};
  readonly #lanes: Lane[];
  readonly #seed: number;
  #rounds = 0;

  constructor(rig: Rig, { seven, squad, others }: WholeCommunity, seed: number) {
    this.#seed = seed;
    this.#lanes = [
      gameLane('7DTD', seven),
      gameLane('Squad', squad),
      discordLane(rig),
      databaseLane(rig),
      ...others.map(({ name, sim }) => ({
        ...gameLane(name, sim),
        [`${name} crashes`]: () => sim.crash().then(() => () => sim.up()),
      })),
    ];
  }

  /** Injects every kind once, in an order and for times that the seed chooses. */
  async round(extra: Lane = {}) {
    const round = ++this.#rounds;
    const played = [...this.#lanes, extra].map(async (lane, index) => {
      const random = createRandom(this.#seed, `round ${round} lane ${index}`);
      const longestPauseMs = 10_000 / Object.keys(lane).length ** 2;
      for (const [kind, inject] of random.shuffled(Object.entries(lane))) {
        await delay(random.between(500, 500 + longestPauseMs));
        const end = await inject();
        this.injected[kind] = (this.injected[kind] ?? 0) + 1;
        await delay(random.between(200, 1_200));
        await end();
      }
    });
    // No lane may still be starting things when a failure has the rig closed.
    await Promise.allSettled(played);
    await Promise.all(played);
  }
}
