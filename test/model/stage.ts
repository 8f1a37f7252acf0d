import { expect } from 'vitest';
import { adminGroup, runConfirmed } from '../access/helpers.ts';
import { startWorldWithSteam } from '../linking/helpers.ts';
import { type ApiClient, apiClient } from '../support/api.ts';
import type { Member } from '../support/discord/index.ts';
import { eosId, steamId } from '../support/harness.ts';
import { IDS, isId, LEVELS, nameOf, PEOPLE, playerOf } from './cast.ts';
import { type Ban, Model } from './model.ts';

export const realId = (id: string) => (id.startsWith('s') ? steamId : eosId)(playerOf(id));
export const sevenDaysId = (id: string) => `${id.startsWith('s') ? 'Steam' : 'EOS'}_${realId(id)}`;
export const simPlayer = (player: number) => ({
  name: nameOf(player),
  steam: steamId(player),
  eos: eosId(player),
});

/** The story's names for those of these ids that it knows. */
export const storyIds = (listed: string[], spell = realId) => IDS.filter((id) => listed.includes(spell(id)));

export const isRefusal = (reply: { plain: string }) => reply.plain.startsWith('❌');

/** The running product and its stand-ins, beside the model of what they should do. */
export async function setStage() {
  const { world, steam } = await startWorldWithSteam();
  const { owner } = world;
  const people: Record<string, Member> = { owner, bob: world.moderator };
  for (const name of PEOPLE) people[name] ??= world.guild.addMember(name);
  const sims = {
    Squad: await world.addSquad('Squad server'),
    '7DTD': await world.addSevenDays('7DTD server'),
  };
  const model = new Model();

  await owner.run('staff set', { level: 'manager', user: people.ann });
  model.levels.set('ann', LEVELS.manager).set('bob', LEVELS.moderator);
  model.groups.set(await adminGroup(people.ann), 'ann');
  await owner.run('group create', { name: 'Seat' });
  await owner.run('group limit', { group: 'Seat', slots: 1 });
  await runConfirmed(owner, 'group add', { group: 'Seat', player: people.cy.mention });
  model.places.push({ group: 'Seat', holder: 'cy' });

  const observer = await apiClient(world, 'viewer');
  const servers = () => Object.keys(sims).filter((game) => !model.removedServers.has(game));
  const look = (game: string) => owner.run('server test', { server: `${game} server` });

  return {
    world,
    steam,
    people,
    sims,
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
    /** Waits until the servers that keep their own lists have every change. */
    async settle() {
      for (const game of servers().filter((each) => each !== 'Squad')) {
        const waiting = async () =>
          (await owner.run('bans', { status: 'waiting', server: `${game} server` })).plain;
        await look(game);
        await expect.poll(waiting).toMatch(/^No /);
      }
    },
  };
}

export type Stage = Awaited<ReturnType<typeof setStage>>;
