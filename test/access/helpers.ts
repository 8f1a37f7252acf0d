import { expect } from 'vitest';
import type { Member } from '../support/discord/index.ts';
import { steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';

/** Runs a command, and presses Confirm if it asks. */
export async function runConfirmed(member: Member, command: string, options = {}) {
  const reply = await member.run(command, options);
  const asks = reply.buttons.some((label) => label.startsWith('Confirm'));
  return asks ? member.press(reply, /^Confirm/) : reply;
}

/** The owner vouches that the nth Steam id is the member's. */
export async function prove(world: World, user: Member, n: number) {
  const reply = await world.owner.run('player link', { user, id: steamId(n), verified: true });
  expect(reply.plain).toMatch(/^✅/);
}

export function ownerBans(world: World, player: string, options = {}) {
  return runConfirmed(world.owner, 'ban', { player, reason: 'Abuse', ...options });
}

export async function levelOf(member: Member) {
  return /level here is \*\*(.+?)\*\*/.exec((await member.run('help')).plain)?.[1];
}

/** A group that gives admin rights in game. */
export async function adminGroup(manager: Member, name = 'Admins') {
  await manager.run('group create', { name });
  await manager.run('group permissions', { group: name, set: 'kick, ban, config' });
  return name;
}

export async function mayAdd(member: Member, group: string, n = 900) {
  return (await member.run('group add', { group, player: steamId(n) })).plain.startsWith('✅');
}
