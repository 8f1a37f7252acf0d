import { expect, it } from 'vitest';
import type { GameSim } from '../support/games/sim.ts';
import { eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { chatCode, join, me } from './helpers.ts';

const REDBREAST = { name: 'Redbreast', steam: steamId(1), eos: eosId(1) };
const READER = { name: 'Reader', steam: steamId(2), eos: eosId(2) };
const WRONG = 'That link code is wrong, used or too old';

/** Gives what the player is told next. */
async function type(sim: GameSim, name: string, text: string) {
  const before = sim.told.length;
  sim.chat(name, text);
  await expect.poll(() => sim.told.length).toBe(before + 1);
  expect(sim.told.at(-1)?.player.name).toBe(name);
  return sim.told.at(-1)?.text;
}

it.each(['addSquad', 'addSevenDays'] as const)(
  'verifies by a code in chat, which a reader cannot reuse (%s)',
  async (add) => {
    const world = await startWorld();
    const sim = await world[add]();
    const robin = world.guild.addMember('robin');
    const code = await chatCode(robin);
    await join(world, sim, REDBREAST);
    await join(world, sim, READER);

    expect(await type(sim, 'Redbreast', `my code is ${code.toLowerCase()}`)).toContain(
      'linked to the Discord user robin',
    );
    expect(await type(sim, 'Reader', code)).toContain(WRONG);
    expect(await me(robin)).toContain(`Steam \`${steamId(1)}\`, EOS \`${eosId(1)}\` (verified)`);
    await expect.poll(() => robin.dms.at(-1)?.plain).toContain('**Redbreast** typed your code');
  },
);

it('verifies a console player who is not in the player list yet', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const robin = world.guild.addMember('robin');
  const code = await chatCode(robin);
  seven.join({ name: 'Couch', psn: '1000000000000000001', eos: eosId(1) });
  expect(await type(seven, 'Couch', code)).toContain('linked to the Discord user robin');
  expect(await me(robin)).toMatch(/`PSN_1000000000000000001`.* \(verified\)/);
});

it('spends a code that is refused, and takes none that is old or from another community', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const [robin, wren] = [world.guild.addMember('robin'), world.guild.addMember('wren')];
  await join(world, squad, REDBREAST);
  await join(world, squad, READER);
  await type(squad, 'Redbreast', await chatCode(robin));

  const wrens = await chatCode(wren);
  expect(await type(squad, 'Redbreast', wrens)).toContain('Not linked. Another member has proved');
  expect(await type(squad, 'Reader', wrens)).toContain(WRONG);

  const other = world.discord.addGuild({ name: 'Early Birds' });
  await expect.poll(async () => (await other.owner.run('me')).plain).toContain('no game servers');
  await world.addSquad('Yehorivka', { owner: other.owner });
  expect(await type(squad, 'Reader', await chatCode(other.owner))).toContain(WRONG);

  const old = await chatCode(wren);
  await world.moveClock(16 * MINUTE);
  expect(await type(squad, 'Reader', old)).toContain(WRONG);
  expect(await me(wren)).toContain('no linked game account');
});

it('stops listening to a player after five wrong codes, for 15 minutes', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = world.guild.addMember('robin');
  await join(world, squad, REDBREAST);
  await join(world, squad, READER);
  for (let guess = 1; guess < 5; guess++) expect(await type(squad, 'Reader', 'BCDFHJKM')).toContain(WRONG);
  expect(await type(squad, 'Reader', 'BCDFHJKM')).toContain('Too many wrong link codes');

  squad.chat('Reader', await chatCode(robin));
  expect(await type(squad, 'Redbreast', 'BCDFHJKM')).toContain(WRONG);
  expect(await me(robin)).toContain('no linked game account');

  await world.moveClock(16 * MINUTE);
  expect(await type(squad, 'Reader', await chatCode(robin))).toContain('now linked');
});
