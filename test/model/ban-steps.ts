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
const WITHOUT_CLAIMS = /^\w+ without/;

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

export function expectAnswer(allowed: boolean, answer) {
  if ('status' in answer) return expectOutcome(allowed, answer.status < 300, answer.text);
  return expectOutcome(allowed, !isRefusal(answer), answer.plain);
}

/** The refusal can come before the form or after it. */
async function pressAndFill(member: Member, message, label: string, fields: Record<string, string>) {
  const form = await member.press(message, label);
  return isRefusal(form) ? form : member.submit(form, fields);
}

/** Anyone can press a button of a card that they once had. */
export async function cardOf({ world, records }: Stage, ban: Ban) {
  const { number } = records.get(ban);
  const announces = new RegExp(`banned .*\\(#${number}[,)]`);
  return world.owner.press(await logged(world, announces), 'Open');
}

/** The member's claimed accounts that may well be a stranger's, but for those that a replaced ban decided on. */
export function doubtfulClaims(model: Model, member: string, askable: boolean, replaced?: Ban) {
  const { links } = model;
  const isDecided = (id: string) => replaced?.covers.has(id) || replaced?.leftOut.has(id);
  const isFresh = (id: string) => model.now - links.of(id).at < FRESH_CLAIM_DAYS;
  return links
    .linkedBy(member)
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

/** Answers each question that the command asks. `asked` is whether one was about claims. */
export async function runToEnd(member: Member, command: string, options, withoutClaims: boolean) {
  let reply = await member.run(command, options);
  let asked = false;
  while (reply.buttons.some((label) => label.startsWith('Confirm'))) {
    const aboutClaims = reply.buttons.some((label) => WITHOUT_CLAIMS.test(label));
    asked ||= aboutClaims;
    reply = await member.press(reply, aboutClaims && withoutClaims ? WITHOUT_CLAIMS : 'Confirm');
  }
  return { plain: reply.plain, asked };
}

function banByCommand({ people, typed }: Stage, { by, target, scope, days, withoutClaims }) {
  const options = {
    player: typed(target),
    reason: 'Abuse',
    duration: durationOf(days),
    ...(scope && { scope }),
  };
  return runToEnd(people[by], 'ban', options, withoutClaims);
}

/** Adds to the model the ban that the product has just made. It covers all that it does not leave out. */
export async function recordBan({ model, records, observer }: Stage, ban: Ban) {
  const { links } = model;
  const ids = isId(ban.on) ? links.account(ban.on) : links.linkedBy(ban.on);
  for (const id of ids.filter((each) => !ban.leftOut.has(each)))
    cover(ban, [id], isId(ban.on) || links.ownerOf(id) ? 'known' : 'claim');
  model.bans.push(ban);
  records.set(ban, (await observer.get('/bans?limit=1')).body.items[0]);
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
    const doubtful = doubtfulClaims(model, target, !viaKey, old);
    const allowed =
      keyWorks(stage, by, api) &&
      mayBan(model, by, viaKey, target, levelOfCall(model, by, viaKey)) &&
      (!old || mayChange(model, by, old));

    const answer = await (api ? banByKey(stage, api, step) : banByCommand(stage, step));
    if (!expectAnswer(allowed, answer)) return;
    if (!api) expect(answer.asked, 'Rule 1: whether /ban asked about a claim').toBe(doubtful.length > 0);

    if (api || step.withoutClaims) leaveOut(ban, doubtful);
    if (old) Object.assign(old, { end: model.now, replaced: true });
    await recordBan(stage, ban);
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
    const person = model.personOf(target);
    const bans = model
      .activeBans()
      .filter(({ on, covers }) => person.some((each) => on === each || covers.has(each)));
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
