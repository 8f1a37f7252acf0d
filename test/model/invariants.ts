import { expect } from 'vitest';
import { IDS, isOnSquad, realId } from './cast.ts';
import { GAMES } from './games.ts';
import type { Ban } from './model.ts';
import { isSurelyOn } from './power.ts';
import type { Stage } from './stage.ts';

export const IN_GAME_REASON = 'Duping';

const soon = (message: string, read: () => unknown) => expect.poll(read, { message, timeout: 10_000 });

/** Rule 2. Gives whether it was done. */
export function expectOutcome(allowed: boolean, done: boolean, answer: string) {
  const fault = allowed ? 'refused what it should allow' : 'allowed what it should refuse';
  expect(done, `Rule 2: Gatehouse ${fault}, and answered: ${answer.slice(0, 300)}\n`).toBe(allowed);
  return done;
}

/** Rule 4: where a ban or its end is called synced, the server treats its ids as the model wants. */
export async function expectSyncedIsTrue(stage: Stage, ban: Ban) {
  for (const server of stage.servers()) await stage.look(server);
  const untruths = async () => {
    const { body } = await stage.observer.get(`/bans/${stage.records.get(ban).id}`);
    return body.entries.flatMap(({ serverName, action, syncStatus }) => {
      const [server] = serverName.split(' ');
      // Squad is in step with a ban as soon as its player is off the server, which `visit` checks.
      if (syncStatus !== 'synced' || (server === 'Squad' && action === 'ban')) return [];
      const [listed, wanted] = [bannedOn(stage, server), wantedOn(stage, server)];
      return idsOn(stage, server)
        .filter((id) => ban.covers.has(id) && listed.includes(id) !== (action === 'ban'))
        .filter((id) => listed.includes(id) !== wanted.includes(id))
        .map((id) => `${action} of ${id} on ${serverName}`);
    });
  };
  // A fetch is recorded just after it is answered, and takes back a "synced" that it makes untrue.
  await soon('Rule 4: what is called synced, and is not', untruths).toEqual([]);
}

/** The story's ids that the server's game takes. */
export function idsOn({ game }: Stage, server: string) {
  return IDS.filter((id) => (server === 'Squad' ? isOnSquad(id) : GAMES[game].kinds.includes(id[0])));
}

function bannedOn(stage: Stage, server: string) {
  const { squad, kept, world } = stage;
  const holds = (end: number | undefined) => end === 0 || end * 1_000 > world.clock.now().getTime();
  return idsOn(stage, server).filter((id) =>
    server === 'Squad' ? holds(squad.bans.get(realId(id))) : kept.banOn(id) !== undefined,
  );
}

function wantedOn(stage: Stage, server: string) {
  const { model } = stage;
  const inGame = (id: string) => server === 'Keeper' && model.inGameBans.has(id);
  return idsOn(stage, server).filter((id) => model.bannedIds(server).includes(id) || inGame(id));
}

/** Rules 1 and 2, as the lists that Squad has just fetched show them. */
export function expectSquadLists(stage: Stage) {
  const { model, squad } = stage;
  const listed = IDS.filter((id) => squad.admins.has(realId(id))).map((id) => [
    id,
    squad.admins.get(realId(id)).toSorted(),
  ]);
  expect(bannedOn(stage, 'Squad'), "Rule 1: the ids on Squad's ban list").toEqual(wantedOn(stage, 'Squad'));
  expect(Object.fromEntries(listed), "Rules 1 and 2: the rights on Squad's admin list").toEqual(
    model.squadAdmins(),
  );
}

/** Rules 1 and 3, as the game's own lists show them. */
export async function expectKeptLists(stage: Stage) {
  const { model, kept } = stage;
  const free = idsOn(stage, 'Keeper').filter((id) => !model.bannedIds('Keeper').includes(id));
  await soon('Rule 3: the bans made in the game', () =>
    free.filter((id) => kept.banOn(id)?.includes(IN_GAME_REASON)),
  ).toEqual(free.filter((id) => model.inGameBans.has(id)));
  await soon("Rule 1: the ids on the game's ban list", () => bannedOn(stage, 'Keeper')).toEqual(
    wantedOn(stage, 'Keeper'),
  );
  await soon('Rule 3: the admin entries', () =>
    idsOn(stage, 'Keeper').filter((id) => kept.admins?.has(id)),
  ).toEqual(free.filter((id) => model.adminEntries.has(id)));
}

/** Rule 1: each member has the links that the model gives them, and no others. */
export async function expectLinks({ model, people }: Stage) {
  for (const [name, member] of Object.entries(people)) {
    const { plain } = await member.run('me');
    const shown = IDS.filter((id) => plain.includes(realId(id)));
    expect(shown, `Rule 1: the ids that are linked to ${name}`).toEqual(model.links.linkedBy(name));
  }
}

/** Rule 1: everyone can see a role, so no claim puts the banned one on anybody. */
export async function expectRoles({ model, people }: Stage) {
  for (const [name, member] of Object.entries(people)) {
    const isBanned = model.activeBans().some((ban) => isSurelyOn(model, ban, name));
    const wanted = [isBanned && 'Banned', model.links.linkedBy(name).length > 0 && 'Linked'].filter(Boolean);
    await soon(`Rule 1: the roles of ${name}`, () =>
      member.roles
        .slice(1)
        .map((role) => role.name)
        .sort(),
    ).toEqual(wanted);
  }
}

/** The observer's key is the owner's, so it must not be shown a watch on the owner. */
export async function expectWatches({ model, people, observer }: Stage) {
  const listed = (await observer.all('/watches')).map(({ identifierValue }) => identifierValue);
  const shown = [...model.watches].filter((target) => !model.names(target, 'owner'));
  expect(listed.sort(), 'Rules 1 and 2: the watchlist').toEqual(
    shown.map((target) => people[target]?.id ?? realId(target)).sort(),
  );
}
