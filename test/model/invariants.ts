import { expect } from 'vitest';
import { IDS } from './cast.ts';
import type { Ban } from './model.ts';
import { realId, type Stage, sevenDaysId, storyIds } from './stage.ts';

/** Rule 2. Gives whether it was done. */
export function expectOutcome(allowed: boolean, done: boolean, answer: string) {
  const fault = allowed ? 'refused what it should allow' : 'allowed what it should refuse';
  expect(done, `Rule 2: Gatehouse ${fault}, and answered: ${answer.slice(0, 300)}\n`).toBe(allowed);
  return done;
}

/** Rule 4: where a ban or its end is called synced, the server treats its ids as the model wants. */
export async function expectSyncedIsTrue(stage: Stage, ban: Ban) {
  const { sims } = stage;
  for (const game of stage.servers()) await stage.look(game);
  const { body } = await stage.observer.get(`/bans/${stage.records.get(ban).id}`);
  for (const { serverName, action, syncStatus } of body.entries) {
    if (syncStatus !== 'synced') continue;
    const [game] = serverName.split(' ');
    const listed = bannedOn(stage, game);
    const wanted = wantedOn(stage, game);
    // Squad is in step with a ban as soon as the player is off the server.
    const keptOut = (id: string) =>
      listed.includes(id) || (game === 'Squad' && sims.Squad.online.length === 0);
    const wrong = [...ban.covers.keys()].filter((id) =>
      action === 'ban' ? !keptOut(id) : listed.includes(id) && !wanted.includes(id),
    );
    expect(wrong, `Rule 4: the ${action} is "synced" on ${game}, but not for`).toEqual([]);
  }
}

function bannedOn({ sims, world }: Stage, game: string) {
  if (game === '7DTD') return storyIds(sims[game].activeBans(), sevenDaysId);
  const running = [...sims.Squad.bans].filter(
    ([, end]) => end === 0 || end * 1_000 > world.clock.now().getTime(),
  );
  return storyIds(running.map(([id]) => id));
}

function wantedOn({ model }: Stage, game: string) {
  const inGame = (id: string) => game === '7DTD' && model.inGameBans.get(id) > model.now;
  return IDS.filter((id) => model.bannedIds(game).includes(id) || inGame(id));
}

/** Rules 1 and 2, as the lists that Squad has just fetched show them. */
export function expectSquadLists(stage: Stage) {
  const { model, sims } = stage;
  const { admins } = sims.Squad;
  const listed = storyIds([...admins.keys()]).map((id) => [id, admins.get(realId(id)).toSorted()]);
  expect(bannedOn(stage, 'Squad'), "Rule 1: the ids on Squad's ban list").toEqual(wantedOn(stage, 'Squad'));
  expect(Object.fromEntries(listed), "Rules 1 and 2: the rights on Squad's admin list").toEqual(
    model.squadAdmins(),
  );
}

/** Rules 1 and 3, as the lists of a 7 Days to Die server show them. */
export async function expectSevenDaysLists(stage: Stage) {
  const { model, sims } = stage;
  const sim = sims['7DTD'];
  const ours = model.bannedIds('7DTD');
  const theirs = wantedOn(stage, '7DTD').filter((id) => !ours.includes(id));
  const soon = { timeout: 10_000 };
  await expect
    .poll(() => theirs.map((id) => `${id}: ${sim.bans.get(sevenDaysId(id))?.reason}`), {
      ...soon,
      message: 'Rule 3: the bans made in the game',
    })
    .toEqual(theirs.map((id) => `${id}: In game`));
  await expect
    .poll(() => bannedOn(stage, '7DTD'), { ...soon, message: "Rule 1: the ids on 7 Days to Die's ban list" })
    .toEqual(wantedOn(stage, '7DTD'));
  await expect
    .poll(() => storyIds([...sim.admins.keys()], sevenDaysId), {
      ...soon,
      message: 'Rule 3: the admin entries',
    })
    .toEqual(IDS.filter((id) => model.adminEntries.has(id) && !ours.includes(id)));
}

/** Rule 1: each member has the links that the model gives them, and no others. */
export async function expectLinks({ model, people }: Stage) {
  for (const [name, member] of Object.entries(people)) {
    const { plain } = await member.run('me');
    const shown = IDS.filter((id) => plain.includes(realId(id)));
    expect(shown, `Rule 1: the ids that are linked to ${name}`).toEqual(model.links.linkedBy(name));
  }
}
