import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { steamId } from '../../support/games/ids.ts';
import { withBareConsole } from '../bare.ts';
import { bansFile } from '../files.ts';
import { watchLandings } from '../landings.ts';
import { range, until } from '../measure.ts';
import type { Stage } from '../stage.ts';
import { ms, type Outcome } from '../table.ts';

/** The rate is taken over the first of the backlog, and then new bans are made while the rest waits. */
const UNDISTURBED = 145;
const BACKLOG = 450;
const NEW_BANS = 4;
const BARE_BANS = 41;

function perSecond(landed: Map<string, number>, bans: number) {
  const times = [...landed.values()];
  return ((bans - 1) / (times[bans - 1] - times[0])) * 1_000;
}

export async function backlog(stage: Stage): Promise<Outcome> {
  const bare = await withBareConsole(async (sim, type) => {
    const landed = watchLandings(sim);
    type(range(BARE_BANS).map((number) => `ban add Steam_${steamId(number)} 1 day`));
    await until('the game has run them', () => sim.bans.size === BARE_BANS);
    return perSecond(landed, BARE_BANS);
  });

  await stage.addServers({ sevens: 1 });
  const [sim] = stage.sevens;
  const landed = watchLandings(sim);
  await stage.guild.owner.press(await stage.run('import', { file: bansFile(BACKLOG) }), 'Confirm');
  await until('the backlog is under way', () => landed.size >= UNDISTURBED);
  const rate = perSecond(landed, UNDISTURBED);

  const waits = [];
  for (const number of range(NEW_BANS)) {
    const player = steamId(BACKLOG + number);
    // The worst moment is just as a batch begins, so each is made at that moment or near it.
    const batches = () => sim.commands.filter((command) => command === 'admin list').length;
    const begun = batches();
    await until('the next batch begins', () => batches() > begun, { everyMs: 1 });
    await delay((number - 1) * 20);
    const askedAt = performance.now();
    await stage.run('ban', { player, reason: 'Cheating' });
    await until('the new ban lands', () => landed.has(player));
    waits.push(Number(landed.get(player)) - askedAt);
  }
  assert.ok(landed.size < BACKLOG, 'The backlog ran out before the last new ban.');
  await until('the backlog is done', () => sim.bans.size >= BACKLOG + NEW_BANS);
  assert.deepEqual(
    sim.activeBans(),
    range(BACKLOG + NEW_BANS).map((number) => `Steam_${steamId(number)}`),
  );

  const longest = Math.max(...waits);
  return {
    figures: [
      {
        work: 'A 7 Days to Die backlog',
        target: '0.9 of the baseline',
        baseline: `${bare.toFixed(1)} bans a second from a bare socket`,
        result: `${rate.toFixed(1)} a second: ${(rate / bare).toFixed(2)}`,
        holds: rate / bare >= 0.9,
      },
      {
        work: 'A new ban overtakes it',
        target: '1,000 ms',
        baseline: `${ms(((BACKLOG - UNDISTURBED) / bare) * 1_000)} if it waited its turn`,
        result: `${ms(longest)} at worst`,
        holds: longest <= 1_000,
      },
    ],
  };
}
