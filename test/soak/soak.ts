import { misconduct, storedWrongly, unsettled } from './checks.ts';
import { Faults } from './faults.ts';
import { addOtherGames, startOtherGames } from './other-games.ts';
import type { Rig } from './rig.ts';
import { Traffic } from './traffic.ts';
import { untilNone } from './until.ts';
import { growthSince, MEASURABLE, measure } from './usage.ts';

export interface SoakOptions {
  database: 'embedded' | 'cluster';
  seed: number;
  /** With 0, there is one round with kills and one without. */
  minutes: number;
}

/** The first third has kills. The rest is one life of the process, in which a leak would add up. */
export async function soak(rig: Rig, { database, seed, minutes }: SoakOptions) {
  await rig.open(database, { answerWindowMs: 10_000 });
  const others = await startOtherGames(rig);
  let running = await rig.start(MEASURABLE);
  const community = { ...(await rig.addCommunity(running)), others };
  await addOtherGames(community, others);
  await community.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  const traffic = new Traffic(community, () => running, seed);
  await traffic.linkMembers();
  const faults = new Faults(rig, community, seed);
  const problems: string[] = [];

  const restart = async () => {
    // As its service manager would, until the database is back.
    const [failure] = await untilNone(async () => {
      running = await rig.start(MEASURABLE);
      return [];
    });
    if (failure) throw new Error(failure);
  };
  const kill = async () => {
    const ending = await running.bot.kill();
    if (ending !== 'SIGKILL') problems.push(`The bot had ended by itself, with ${ending}`);
    return restart;
  };
  const began = performance.now();
  const playUntil = async (share: number, round: () => Promise<void>) => {
    do await traffic.during(round());
    while (performance.now() - began < minutes * share * 60_000);
    problems.push(...(await untilNone(() => unsettled(running, community, traffic))));
  };

  await playUntil(1 / 3, () => faults.round({ 'kill -9': kill, 'kill -9 again': kill }));
  const before = await measure(rig, running);
  await playUntil(1, () => faults.round());
  const { after, problems: grown } = await growthSince(before, rig, running);

  const ending = await running.bot.terminate();
  if (ending !== 0) problems.push(`SIGTERM ended the bot with ${ending}`);
  problems.push(...grown, ...traffic.surprises, ...(await storedWrongly(rig, community, traffic)));
  // A start that finds the database down says so and stops, as it should.
  problems.push(...misconduct(rig).filter((line) => !/^The (PostgreSQL )?database c/.test(line)));
  const seconds = Math.round((performance.now() - began) / 1_000);
  return { seconds, ...traffic.counts, faults: faults.injected, before, after, problems };
}
