import { sql } from 'kysely';
import { expect, onTestFinished } from 'vitest';
import type { Member } from '../support/discord/index.ts';
import type { GameSim, SimPlayer } from '../support/games/sim.ts';
import type { SquadSim } from '../support/games/squad.ts';
import { SECOND, startWorld } from '../support/harness.ts';
import { FakeSteam } from '../support/steam.ts';
import type { World } from '../support/world.ts';

export async function startWorldWithSteam() {
  const steam = await FakeSteam.start();
  onTestFinished(() => steam.stop());
  const world = await startWorld({ env: { STEAM_COMMUNITY_URL: steam.url } });
  steam.now = world.clock.now;
  return { world, steam };
}

/** Makes a group, and gives the role that is linked to it. */
export async function roleGroup(world: World, name = 'Supporters') {
  const role = world.guild.addRole(name);
  await world.owner.run('group create', { name });
  await world.owner.run('group-link', { role, group: name });
  return role;
}

export async function addHolder(world: World, name: string, role: Parameters<Member['addRole']>[0]) {
  const member = world.guild.addMember(name);
  member.addRole(role);
  await expect.poll(() => me(member)).toContain('by role');
  return member;
}

export const me = async (member: Member) => (await member.run('me')).plain;

export const show = async (staff: Member, player: string) =>
  (await staff.run('player show', { player })).plain;

export const logText = (world: World) => world.log.messages.map(({ plain }) => plain).join('\n');

export async function whitelisted(squad: SquadSim) {
  await squad.changeMap();
  return [...squad.admins.keys()].sort();
}

/** Waits until the bot has seen them come, or with `online` false, go. */
export async function seen(world: World, name: string, online = true) {
  let polls = 0;
  const look = () => {
    // A look that is under way sets the next one's time afterwards, so the clock may have to move again.
    if (polls++ % 10 === 0 && polls <= 30) world.clock.advance(5 * SECOND);
    return world.db.selectFrom('accounts').select('online').where('name', '=', name).execute();
  };
  await expect.poll(look).toContainEqual({ online });
}

export async function join(world: World, sim: GameSim, player: SimPlayer) {
  expect(sim.join(player)).toBe(true);
  await seen(world, player.name);
}

export async function signInLink(member: Member) {
  const buttons = (await member.run('link')).components.flatMap((row) => row.components);
  return buttons.flatMap((button) => ('url' in button && button.url) || [])[0] ?? '';
}

export async function chatCode(member: Member) {
  let code: string | undefined;
  await expect
    .poll(async () => {
      code = /`([A-Z]{8})`/.exec((await member.run('link')).text)?.[1];
      return code;
    })
    .toBeDefined();
  return code ?? '';
}

export async function verify(steam: FakeSteam, member: Member, id: string) {
  steam.signedIn = id;
  return fetch(await signInLink(member));
}

/** Each `table: word` for which some row of that table holds the word, in any column and any case. */
export async function tablesHolding(world: World, words: string[]) {
  const tables = await sql<{ name: string }>`
    select tablename as name from pg_tables where schemaname = current_schema() order by 1
  `.execute(world.db);
  const found: string[] = [];
  for (const { name } of tables.rows) {
    const { rows } = await sql<{
      text: string;
    }>`select lower(t::text) as text from ${sql.table(name)} t`.execute(world.db);
    for (const word of words)
      if (rows.some(({ text }) => text.includes(word.toLowerCase()))) found.push(`${name}: ${word}`);
  }
  return found;
}
