import fc from 'fast-check';
import { expect, it } from 'vitest';
import { editBan } from '../../src/bans/edit.ts';
import { liftBan } from '../../src/bans/lift.ts';
import { eosId, HOUR, MINUTE, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { settle, steam } from './helpers.ts';

// A longer search: CONVERGENCE_RUNS=100 CONVERGENCE_SEED=7 npx vitest run convergence
const SEED = Number(process.env.CONVERGENCE_SEED ?? 20_260_101);
const RUNS = Number(process.env.CONVERGENCE_RUNS ?? 6);

const SERVERS = [
  { name: 'Alpha', scopes: ['ALPHA', '7DTD', 'EU'] },
  { name: 'Bravo', scopes: ['BRAVO', '7DTD'] },
  { name: 'Narva', scopes: ['NARVA', 'SQUAD', 'EU'] },
];
const id = fc.integer({ min: 1, max: 4 });
const member = fc.nat(1);
const server = fc.nat(2);
/** Lengths are whole days and time moves in days and an hour, so that no ban ends just as we look. */
const days = fc.constantFrom(1, 2, 5, null);
const scope = fc.constantFrom(null, null, 'EU', '7DTD', 'BRAVO');
const step = (kind: string, fields = {}, weight = 1) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }),
});

const steps = fc.array(
  fc.oneof(
    step('ban', { id, days, scope }, 5),
    step('banMember', { member, days, scope }, 2),
    step('edit', { pick: fc.nat(), days }, 2),
    step('unban', { pick: fc.nat() }, 4),
    step('link', { member, id }, 2),
    step('unlink', { member }),
    step('play', { id, server }),
    step('banInGame', { id, server: fc.nat(1), days }, 2),
    step('wait'),
    step('down', { server }, 2),
    step('up', { server }, 2),
    step('restart'),
  ),
  { minLength: 25, maxLength: 45 },
);

/** What should be true, worked out with none of the product's code. */
class Model {
  bans = [];
  /** Each member's Steam id. */
  links = new Map();
  /** Those whose EOS id we have seen. */
  paired = new Set();
  /** By server: when each ban made in the game ends. */
  theirs = [new Map(), new Map(), new Map()];

  active(now) {
    return this.bans.filter((ban) => !ban.lifted && ban.end > now);
  }

  /** Each id that should be banned on a server, and when that ends. */
  expected(index, now) {
    const ends = new Map([...this.theirs[index]].filter(([, end]) => end > now));
    for (const ban of this.active(now).filter(
      ({ scope }) => !scope || SERVERS[index].scopes.includes(scope),
    )) {
      const keys = this.paired.has(ban.id) ? [steam(ban.id), `EOS_${eosId(ban.id)}`] : [steam(ban.id)];
      for (const key of ban.id ? keys : []) ends.set(key, Math.max(ends.get(key) ?? 0, ban.end));
    }
    return ends;
  }
}

async function play(world: World, story) {
  const sims = [
    await world.addSevenDays('Alpha', { scopes: 'EU' }),
    await world.addSevenDays('Bravo', { echo: false }),
    await world.addSquad('Narva', { scopes: 'EU' }),
  ];
  const members = [world.guild.addMember('first'), world.guild.addMember('second')];
  const { id: orgId } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  const actor = {
    source: 'discord',
    orgId,
    id: world.owner.id,
    username: 'owner',
    roleIds: [],
    administrator: true,
    instanceAdmin: false,
  };
  const model = new Model();
  const up = [true, true, true];
  const now = () => world.clock.now().getTime();
  const endOf = (length) => (length ? now() + length * 24 * HOUR : Number.POSITIVE_INFINITY);
  const duration = (length) => (length ? `${length}d` : 'permanent');
  const picked = (pick) => model.active(now())[pick % model.active(now()).length];
  const check = (index) => world.owner.run('server test', { server: SERVERS[index].name });
  const makeBan = async (player, covers, { days, scope }) => {
    const asked = await world.owner.run('ban', {
      player,
      reason: 'Test',
      duration: duration(days),
      ...(scope && { scope }),
    });
    // A member's fresh claim is covered only once staff confirm it.
    const confirm = asked.buttons.find((label) => label.startsWith('Confirm: ban with'));
    const reply = confirm ? await world.owner.press(asked, confirm) : asked;
    const duplicate = model.active(now()).some((ban) => ban.player === player && ban.scope === scope);
    expect(reply.plain.includes('Already banned')).toBe(duplicate);
    if (duplicate) return;
    const row = await world.db
      .selectFrom('orgBans')
      .select('id')
      .orderBy('number', 'desc')
      .executeTakeFirstOrThrow();
    model.bans.push({ banId: row.id, player, id: covers, scope, end: endOf(days) });
  };

  const actions = {
    ban: (given) => makeBan(steamId(given.id), given.id, given),
    banMember: (given) => makeBan(members[given.member].mention, model.links.get(given.member), given),
    async edit({ pick, days }) {
      const ban = picked(pick);
      if (!ban) return;
      await editBan(world.bot.app, actor, { banId: ban.banId, duration: duration(days) });
      ban.end = endOf(days);
    },
    async unban({ pick }) {
      const ban = picked(pick);
      if (!ban) return;
      await liftBan(world.bot.app, actor, { banId: ban.banId });
      ban.lifted = true;
    },
    async link({ member, id }) {
      await members[member].run('link', { id: steamId(id) });
      if (model.links.get(1 - member) !== id) model.links.set(member, id);
    },
    async unlink({ member }) {
      await members[member].run('unlink');
      model.links.delete(member);
    },
    async play({ id, server }) {
      const sim = sims[server];
      // A player whom a ban is about to reach could be gone before we see them.
      if (
        !up[server] ||
        model.bans.some((ban) => ban.id === id) ||
        sim.online.some((each) => each.steam === steamId(id))
      )
        return;
      if (!sim.join({ name: `Player ${id}`, steam: steamId(id), eos: eosId(id) })) return;
      await check(server);
      model.paired.add(id);
    },
    async banInGame({ id, server, days }) {
      // An admin's own ban replaces their earlier one, and nobody can know of one that ours overwrites in the same frame.
      if (up[server]) await check(server);
      const sim = sims[server];
      const online = sim.online.some((each) => each.steam === steamId(id));
      if (up[server])
        await expect
          .poll(
            async () =>
              (await world.owner.run('bans', { status: 'waiting', server: SERVERS[server].name })).plain,
          )
          .toMatch(/^No /);
      sim.console(`ban add ${steam(id)} ${days ? `${days} days` : '100 years'} "In game"`);
      model.theirs[server].set(online ? `EOS_${eosId(id)}` : steam(id), endOf(days));
    },
    wait: () => world.advance(25 * HOUR),
    async down({ server }) {
      up[server] = false;
      await sims[server].down();
    },
    async up({ server }) {
      up[server] = true;
      await sims[server].up();
    },
    restart: () => world.restart(),
  };
  for (const given of story) await actions[given.kind](given);

  for (const [index, sim] of sims.entries()) {
    await sim.up();
    await check(index);
  }
  await sims[2].changeMap();
  await settle(world);
  return { sims, model, now: now() };
}

const stories = fc.sample(steps, { seed: SEED, numRuns: RUNS }).map((story, index) => ({ story, index }));

it.each(stories)(
  `leaves each server with exactly the right bans (seed ${SEED}, story $index)`,
  async ({ story }) => {
    const { sims, model, now } = await play(await startWorld(), story);
    const told = JSON.stringify(story);
    for (const [index, sim] of sims.entries()) {
      const ends =
        index === 2
          ? [...sim.bans].map(([key, seconds]) => [
              `${key.length === 17 ? 'Steam' : 'EOS'}_${key}`,
              seconds * 1_000 || Number.POSITIVE_INFINITY,
            ])
          : sim.activeBans().map((key) => [key, sim.bans.get(key).until.getTime()]);
      const expected = model.expected(index, now);
      expect(ends.map(([key]) => key).sort(), `${SERVERS[index].name} after ${told}`).toEqual(
        [...expected.keys()].sort(),
      );
      for (const [key, end] of ends) {
        const horizon = now + 1_000 * 24 * HOUR;
        expect(
          Math.abs(Math.min(end, horizon) - Math.min(expected.get(key), horizon)),
          `${key} on ${SERVERS[index].name} after ${told}`,
        ).toBeLessThan(3 * MINUTE);
      }
      const failedKicks = sim.online.filter((player) => expected.has(`Steam_${player.steam}`));
      expect(failedKicks).toEqual([]);
    }
  },
);
