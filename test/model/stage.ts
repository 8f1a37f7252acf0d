import { expect, onTestFinished } from 'vitest';
import { adminGroup, runConfirmed } from '../access/helpers.ts';
import { type ApiClient, apiClient } from '../support/api.ts';
import type { Member } from '../support/discord/index.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { FakeSteam } from '../support/steam.ts';
import { isId, LEVELS, nameOf, PEOPLE, realId, SERVERS } from './cast.ts';
import { GAMES, type KeptLists } from './games.ts';
import { type Ban, Model } from './model.ts';

export const simPlayer = (player: number) => ({
  name: nameOf(player),
  steam: steamId(player),
  eos: eosId(player),
});

/** A kick that found nobody has the same mark as a refusal. */
export const isRefusal = ({ plain }: { plain: string }) =>
  plain.startsWith('❌') && !plain.includes('was not kicked');

/** The running product and its stand-ins, beside the model. Its servers are `Squad` and `Keeper`, which runs `game`. */
export async function setStage(game: string) {
  let now = () => new Date();
  const kept: KeptLists = await GAMES[game].start({ now: () => now(), frameMs: 2 });
  const steam = await FakeSteam.start();
  onTestFinished(() => steam.stop());
  const world = await startWorld({ env: { ...kept.sim.settings, STEAM_COMMUNITY_URL: steam.url } });
  now = world.clock.now;
  steam.now = now;
  const { owner } = world;
  const people: Record<string, Member> = { owner, bob: world.moderator };
  for (const name of PEOPLE) people[name] ??= world.guild.addMember(name);
  const squad = await world.addSquad('Squad server');
  await world.addServer(kept.sim, { name: 'Keeper server', game });
  const model = new Model();

  const roles = {
    'linked-role': world.guild.addRole('Linked'),
    'banned-role': world.guild.addRole('Banned'),
  };
  await owner.run('setup', { ...roles, 'discord-bans': 'mirror' });
  await owner.run('staff set', { level: 'manager', user: people.ann });
  model.levels.set('ann', LEVELS.manager).set('bob', LEVELS.moderator);
  model.groups.set(await adminGroup(people.ann), 'ann');
  await owner.run('group create', { name: 'Seat' });
  await owner.run('group limit', { group: 'Seat', slots: 1 });
  await runConfirmed(owner, 'group add', { group: 'Seat', player: people.cy.mention });
  model.places.push({ group: 'Seat', holder: 'cy' });

  const observer = await apiClient(world, 'viewer');
  const servers = () => SERVERS.filter((server) => !model.removedServers.has(server));
  const look = (server: string) => owner.run('server test', { server: `${server} server` });

  return {
    world,
    steam,
    people,
    game,
    squad,
    kept,
    model,
    observer,
    /** Each person's latest key, whether or not it should still work. */
    keys: new Map<string, ApiClient>(),
    /** What the product calls each of the model's bans. */
    records: new Map<Ban, { id: string; number: number }>(),
    servers,
    /** Has the server's worker look at its players and lists now. */
    look,
    /** A member, id or name as staff would type it. */
    typed: (target: string) => people[target]?.mention ?? (isId(target) ? realId(target) : target),
    /** Waits until the server that keeps its own lists has every change. */
    async settle() {
      if (model.removedServers.has('Keeper')) return;
      const waiting = async () =>
        (await owner.run('bans', { status: 'waiting', server: 'Keeper server' })).plain;
      await look('Keeper');
      await expect.poll(waiting, { interval: 100 }).toMatch(/^No /);
    },
  };
}

export type Stage = Awaited<ReturnType<typeof setStage>>;
