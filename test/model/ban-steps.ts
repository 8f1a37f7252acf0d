import { expect } from 'vitest';
import { runConfirmed } from '../access/helpers.ts';
import { logged, several } from '../bans/helpers.ts';
import type { Member } from '../support/discord/index.ts';
import { MINUTE } from '../support/harness.ts';
import { isId, LEVELS, playerNamedBy, realId, typeOf } from './cast.ts';
import { expectOutcome, expectSyncedIsTrue } from './invariants.ts';
import { type Ban, cover, leaveOut, type Model } from './model.ts';
import { levelOf, levelOfCall, mayBan, mayChange } from './power.ts';
import { isRefusal, type Stage } from './stage.ts';

const FRESH_CLAIM_DAYS = 7;

const endOf = (model: Model, days: number | undefined) => model.now + (days ?? Number.POSITIVE_INFINITY);
const durationOf = (days: number | undefined) => (days ? `${days}d` : 'permanent');

/** The newest ban that is on the target or covers it, or else the newest of all. */
function findBan({ model }: Stage, target: string) {
  const bans = model.activeBans();
  return bans.findLast(({ on, covers }) => on === target || covers.has(target)) ?? bans.at(-1);
}

/** Someone with no key uses Discord. */
const keyFor = ({ keys }: Stage, { by, key }) => (key ? keys.get(by) : undefined);
const keyWorks = ({ model }: Stage, by: string, api: unknown) => !api || model.keyHolders.has(by);

function expectAnswer(allowed: boolean, answer) {
  if ('status' in answer) return expectOutcome(allowed, answer.status < 300, answer.text);
  return expectOutcome(allowed, !isRefusal(answer), answer.plain);
}

/** The refusal can come before the form or after it. */
async function pressAndFill(member: Member, message, label: string, fields: Record<string, string>) {
  const form = await member.press(message, label);
  return isRefusal(form) ? form : member.submit(form, fields);
}

/** Anyone can press a button of a card that they once had. */
async function cardOf({ world, records }: Stage, ban: Ban) {
  const { number } = records.get(ban);
  const announces = new RegExp(`banned .*\\(#${number}[,)]`);
  return world.owner.press(await logged(world, announces), 'Open');
}

/** The member's claimed accounts that the ban has yet to decide on, and that may well be a stranger's. */
function doubtfulClaims(model: Model, ban: Ban, askable: boolean) {
  const { links } = model;
  const isDecided = (id: string) => ban.covers.has(id) || ban.leftOut.has(id);
  const isFresh = (id: string) => model.now - links.of(id).at < FRESH_CLAIM_DAYS;
  return links
    .linkedBy(ban.on)
    .filter((id) => !links.ownerOf(id) && !(askable ? links.account(id) : [id]).every(isDecided))
    .filter((id) => model.hasStanding(id) || (askable && isFresh(id)));
}

function banByKey({ people }: Stage, api, { target, scope, days }) {
  const [identifierType, identifierValue] = people[target]
    ? ['discord_id', people[target].id]
    : isId(target)
      ? [typeOf(target), realId(target)]
      : target.split(':');
  return api.post('/bans', {
    identifierType,
    identifierValue,
    scope,
    duration: durationOf(days),
    replace: true,
  });
}

async function banByCommand(stage: Stage, { by, target, scope, days, withoutClaims }) {
  const member = stage.people[by];
  const options = { player: stage.typed(target), reason: 'Abuse', duration: durationOf(days) };
  let reply = await member.run('ban', { ...options, ...(scope && { scope }) });
  let asked = false;
  while (reply.buttons.some((label) => label.startsWith('Confirm'))) {
    const aboutClaims = reply.buttons.some((label) => label.startsWith('Ban without'));
    asked ||= aboutClaims;
    reply = await member.press(reply, aboutClaims && withoutClaims ? 'Ban without' : 'Confirm');
  }
  return { plain: reply.plain, asked };
}

async function lift(stage: Stage, ban: Ban, allowed: boolean, answer) {
  if (!expectAnswer(allowed, answer)) return;
  ban.end = stage.model.now;
  await expectSyncedIsTrue(stage, ban);
}

export const banSteps = {
  /** A second ban of the same target in the same scope replaces the first. */
  async ban(stage: Stage, step) {
    const { model } = stage;
    const { by, target, scope, days } = step;
    const api = keyFor(stage, step);
    const viaKey = !!api;
    const old = model.activeBans().find((each) => each.on === target && each.scope === scope);
    const [covers, leftOut] = [new Map(old?.covers), new Set(old?.leftOut)];
    const ban: Ban = {
      on: target,
      by,
      viaKey,
      scope,
      at: model.now,
      end: endOf(model, days),
      covers,
      leftOut,
    };
    const doubtful = doubtfulClaims(model, ban, !viaKey);
    const allowed =
      keyWorks(stage, by, api) &&
      mayBan(model, by, viaKey, target, levelOfCall(model, by, viaKey)) &&
      (!old || mayChange(model, by, old));

    const answer = await (api ? banByKey(stage, api, step) : banByCommand(stage, step));
    if (!expectAnswer(allowed, answer)) return;
    if (!api) expect(answer.asked, 'Rule 1: whether /ban asked about a claim').toBe(doubtful.length > 0);

    const ids = isId(target) ? model.links.account(target) : model.links.linkedBy(target);
    for (const id of ids.filter((each) => !leftOut.has(each)))
      cover(ban, [id], isId(target) || model.links.ownerOf(id) ? 'known' : 'claim');
    if (api || step.withoutClaims) leaveOut(ban, doubtful);
    if (old) old.end = model.now;
    model.bans.push(ban);
    stage.records.set(ban, (await stage.observer.get('/bans?limit=1')).body.items[0]);
  },

  async edit(stage: Stage, step) {
    const { model, people, records } = stage;
    const { by, target, days } = step;
    const ban = findBan(stage, target);
    if (!ban) return;
    const api = keyFor(stage, step);
    const end = endOf(model, days);
    if (end === ban.end) return;
    const allowed =
      keyWorks(stage, by, api) &&
      mayChange(model, by, ban) &&
      (end < ban.end || mayBan(model, by, !!api, ban.on, levelOf(model, by)));
    const duration = durationOf(days);
    const answer = api
      ? await api.patch(`/bans/${records.get(ban).id}`, { duration })
      : await pressAndFill(people[by], await cardOf(stage, ban), 'Edit', { duration });
    if (expectAnswer(allowed, answer)) ban.end = end;
  },

  async unban(stage: Stage, step) {
    const { by, target } = step;
    const ban = findBan(stage, target);
    if (!ban) return;
    const { id, number } = stage.records.get(ban);
    const api = keyFor(stage, step);
    const allowed = keyWorks(stage, by, api) && mayChange(stage.model, by, ban);
    const answer = await (api
      ? api.delete(`/bans/${id}`)
      : stage.people[by].run('unban', { player: `#${number}` }));
    await lift(stage, ban, allowed, answer);
  },

  /** `/unban` with a member or an id, which lifts a ban only if exactly one is known to be that person's. */
  async unbanPlayer(stage: Stage, { by, target }) {
    const { model } = stage;
    if (playerNamedBy(target)) return;
    const member = isId(target) ? model.links.ownerOf(target) : target;
    const ids = member ? model.links.ownedBy(member) : model.links.account(target);
    const bans = model
      .activeBans()
      .filter(({ on, covers }) => on === member || ids.some((id) => covers.has(id)));
    const reply = await stage.people[by].run('unban', { player: stage.typed(target) });
    if (bans.length === 1) await lift(stage, bans[0], mayChange(model, by, bans[0]), reply);
    else expect(reply.plain, 'Rule 1: /unban lifted a ban that nobody chose').not.toMatch(/^🔓/);
  },

  /** The member appeals the newest ban that they may, and `by` tries to approve it. */
  async appeal(stage: Stage, { member, by }) {
    const { model, people, world } = stage;
    const { links } = model;
    const isTheirs = ({ on, covers }: Ban) =>
      on === member ||
      [...links.ownedBy(member), ...model.idsDroppedWhileBanned(member)].some((id) => covers.has(id)) ||
      (isId(on) && links.linkedBy(member).some((id) => covers.has(id)));
    // A second appeal would have to wait for the first one's answer.
    if (model.appellants.has(member)) return;
    const ban = model.activeBans().findLast(isTheirs);
    let form = await people[member].run('appeal');
    expect(!isRefusal(form), `Rule 1: whether they have a ban to appeal. ${form.plain}\n`).toBe(!!ban);
    if (!ban) return;
    const button = new RegExp(`^Appeal #${stage.records.get(ban).number}$`);
    if (form.buttons.some((label) => button.test(label))) form = await people[member].press(form, button);
    await people[member].submit(form, { appeal: `Sorry, says ${member}` });
    model.appellants.add(member);
    const posted = await logged(world, new RegExp(`Sorry, says ${member}`));
    const allowed = by !== member && mayChange(model, by, ban);
    await lift(stage, ban, allowed, await pressAndFill(people[by], posted, 'Approve', { reason: 'Fine' }));
  },

  /** A moderator bans as many strangers as the brake allows, and then tries to cut a ban short. */
  async spree(stage: Stage, { by }) {
    const { model, people, world } = stage;
    const ban = model.activeBans().findLast((each) => mayChange(model, by, each));
    if (!ban || levelOf(model, by) !== LEVELS.moderator) return;
    await world.advance(MINUTE);
    const card = await cardOf(stage, ban);
    const player = several(20, Math.round(model.now * 100_000) + 100);
    expectAnswer(true, await runConfirmed(people[by], 'ban', { player, reason: 'Raid', scope: 'SQUAD' }));
    expectAnswer(false, await pressAndFill(people[by], card, 'Edit', { duration: '1min' }));
    await world.advance(MINUTE);
  },
};
