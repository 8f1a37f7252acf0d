import { expect } from 'vitest';
import { auditActions } from '../bans/helpers.ts';
import { banSteps, doubtfulClaims, recordBan } from './ban-steps.ts';
import { type Ban, leaveOut } from './model.ts';
import { serverSteps } from './server-steps.ts';
import type { Stage } from './stage.ts';

/** Staff who left this recently may have been put out by the very ban, so it is not mirrored. */
const JUST_STAFF_DAYS = 1;

/** `act` takes the member out of the guild. */
async function putOut({ model, world }: Stage, member: string, act: () => void) {
  const farewells = () => world.log.texts.filter((text) => text.includes('has left this Discord')).length;
  const before = farewells();
  act();
  if (model.levels.has(member)) model.staffLeftAt.set(member, model.now);
  if (!model.holdsPower(member)) return;
  await expect.poll(farewells, { message: 'Rule 2: leaving ends their power' }).toBe(before + 1);
  model.dismiss(member);
}

function comeBack({ people, world }: Stage, member: string) {
  people[member] = world.guild.addMember(member, { user: people[member].user });
}

/** The ban that mirrors Discord's, if there should be one. It leaves out every claim that is in doubt. */
async function mirror(stage: Stage, member: string) {
  const { model } = stage;
  const wasStaff = model.now - model.staffLeftAt.get(member) < JUST_STAFF_DAYS;
  if (wasStaff || model.activeBans().some(({ on, scope }) => on === member && !scope)) return undefined;
  const ban: Ban = {
    on: member,
    by: 'Discord',
    viaKey: false,
    scope: undefined,
    at: model.now,
    end: Number.POSITIVE_INFINITY,
    covers: new Map(),
    leftOut: new Set(),
  };
  leaveOut(ban, doubtfulClaims(model, member, true));
  await recordBan(stage, ban);
  return ban;
}

// Whoever goes comes straight back, to try what they can still do.
export const discordSteps = {
  async leave(stage: Stage, { member }) {
    if (member === 'owner') return;
    await putOut(stage, member, () => stage.people[member].leave());
    comeBack(stage, member);
  },

  /** Somebody bans and unbans the member in Discord itself. With `upheld`, staff edit the mirrored ban in between. */
  async discordBan(stage: Stage, { member, upheld }) {
    const { model, people, world } = stage;
    if (member === 'owner') return;
    const seen = async () => (await auditActions(world, 'discord_ban_seen')).length;
    const before = await seen();
    await putOut(stage, member, () => world.guild.ban(people[member]));
    await expect.poll(seen).toBe(before + 1);
    const ban = await mirror(stage, member);
    await serverSteps.fetch(stage);
    if (ban && upheld) await banSteps.edit(stage, { by: 'owner', target: member, days: 30 });

    world.guild.unban(people[member]);
    await expect.poll(() => world.db.selectFrom('seenDiscordBans').selectAll().execute()).toEqual([]);
    if (ban && !upheld) ban.end = model.now;
    comeBack(stage, member);
  },
};
