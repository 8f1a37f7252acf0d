import { sql } from 'kysely';
import { expect } from 'vitest';
import type { Member, Message, Reply } from '../support/discord/index.ts';
import { steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';

/** The nth player's id as 7 Days to Die lists it. */
export const listed = (n: number) => `Steam_${steamId(n)}`;

/** Steam ids from `first` on, as one `player` option. */
export const several = (count: number, first = 1) =>
  Array.from({ length: count }, (_, index) => steamId(first + index)).join(', ');

export function ban(world: World, player: string | number, options: Record<string, string | boolean> = {}) {
  const named = typeof player === 'number' ? steamId(player) : player;
  return world.moderator.run('ban', { player: named, reason: 'Cheating', ...options });
}

export async function addStaff(world: World, level: string, name = level) {
  const member = world.guild.addMember(name);
  await world.owner.run('staff set', { level, user: member });
  return member;
}

/** A member who typed in the nth Steam id a week ago, so that a ban on them covers it with no question. */
export async function addLinked(world: World, name: string, n: number) {
  const member = world.guild.addMember(name);
  await member.run('link', { id: steamId(n) });
  await ageClaims(world, member);
  return member;
}

/** Makes the member's claims a week older, without running a week of timers. */
export async function ageClaims(world: World, member: Member) {
  await sql`
    update accounts set linked_at = linked_at - interval '7 days'
    where claimant_id in (select id from players where discord_id = ${member.id})
  `.execute(world.db);
}

/** Presses a button and fills in the modal that it opens. */
export async function fillIn(
  member: Member,
  message: Message | Reply | undefined,
  label: string,
  fields = {},
) {
  return member.submit(await member.press(message, label), fields);
}

/** Waits until Discord has been told everything, so that a test can say what was not sent. */
export async function delivered(world: World) {
  await expect.poll(() => world.db.selectFrom('outbox').select('lane').execute()).toEqual([]);
}

export async function logged(world: World, pattern: RegExp) {
  await expect.poll(() => world.log.texts).toContainEqual(expect.stringMatching(pattern));
  return world.log.messages.findLast(({ plain }) => pattern.test(plain));
}

/** Returns once the bot has read these servers' player lists afresh. */
export async function look(world: World, ...servers: string[]) {
  for (const server of servers) await world.owner.run('server test', { server });
}

export function storedBans(world: World) {
  return world.db.selectFrom('orgBans').selectAll().orderBy('number').execute();
}

export async function auditActions(world: World, start = '') {
  const rows = await world.db.selectFrom('audit').select('action').orderBy('id').execute();
  return rows.map(({ action }) => action).filter((action) => action.startsWith(start));
}

/** The body of a list that a game server would fetch. */
export async function served(url: string | undefined) {
  return (await fetch(url ?? '')).text();
}

/** Whole hours from now until `end`, which hides the time that a test takes. */
export function hoursUntil(world: World, end: Date | null | undefined) {
  return end && Math.round((end.getTime() - world.clock.now().getTime()) / 3_600_000);
}
