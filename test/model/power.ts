import { idsOf, isId, LEVELS, PEOPLE, playerNamedBy } from './cast.ts';
import type { Ban, Model } from './model.ts';

// Rule 2: who may do what. Nothing here depends on whether it is done by command, button or key.

/** The level that they were given, which shields them even while it is suspended. */
export function rankOf(model: Model, member: string | undefined) {
  return model.levels.get(member) ?? LEVELS.member;
}

/** On the member, or on an account that they proved. Their claims, and others' claims, do not count. */
export function isSurelyOn(model: Model, ban: Ban, member: string) {
  const proved = [...model.links.ownedBy(member), ...model.idsDroppedWhileBanned(member)];
  return ban.on === member || (isId(ban.on) && proved.some((id) => ban.covers.has(id)));
}

export function suspends(model: Model, ban: Ban, member: string) {
  return !ban.scope && member !== 'owner' && isSurelyOn(model, ban, member);
}

export function levelOf(model: Model, member: string) {
  return model.activeBans().some((ban) => suspends(model, ban, member))
    ? LEVELS.member
    : rankOf(model, member);
}

export const isManager = (model: Model, member: string) => levelOf(model, member) >= LEVELS.manager;

/** A key is made at the manager level, and does no more than its maker can. */
export function levelOfCall(model: Model, by: string, viaKey: boolean) {
  return Math.min(levelOf(model, by), viaKey ? LEVELS.manager : LEVELS.owner);
}

/** Whether the ban must leave this member alone, as its maker could not ban them in person. */
export function outranksMaker(model: Model, member: string | undefined, ban: Ban) {
  const rank = rankOf(model, member);
  return rank > LEVELS.member && rank >= levelOfCall(model, ban.by, ban.viaKey);
}

export function catchesByName(model: Model, ban: Ban, player: number) {
  const [id] = idsOf(player);
  return playerNamedBy(ban.on) === player && !outranksMaker(model, model.links.ownerOf(id), ban);
}

export function mayBan(model: Model, by: string, viaKey: boolean, target: string, level: number) {
  const { links } = model;
  const named = playerNamedBy(target);
  const isBelow = (member: string | undefined) => member !== by && rankOf(model, member) < level;
  if (level < LEVELS.moderator) return false;
  if (named) return viaKey || !links.paired.has(named) || isBelow(links.ownerOf(idsOf(named)[0]));
  if (!isId(target)) return isBelow(target);
  return isBelow(links.ownerOf(target)) && (viaKey || links.of(target)?.member !== by);
}

/** On them, or on an id that they link or once linked, or on the name that such an id was seen under. */
export function isOwnBan(model: Model, ban: Ban, member: string) {
  if (member === 'owner') return false;
  const ids = model.idsEverLinkedBy(member);
  const named = playerNamedBy(ban.on);
  if (!named) return ban.on === member || ids.some((id) => ban.covers.has(id));
  const seenAsTheirs = model.links.paired.has(named) && idsOf(named).some((id) => ids.includes(id));
  return ban.by !== member && seenAsTheirs && catchesByName(model, ban, named);
}

export function mayChange(model: Model, by: string, ban: Ban) {
  const level = levelOf(model, by);
  if (level < LEVELS.moderator || isOwnBan(model, ban, by)) return false;
  const managers = PEOPLE.filter((member) => rankOf(model, member) >= LEVELS.manager);
  return level >= LEVELS.manager || !managers.some((member) => suspends(model, ban, member));
}

export function mayLink(model: Model, by: string, member: string, id: string) {
  const holder = model.links.ownerOf(id);
  const isAbove = (other: string) => other === by || rankOf(model, other) < levelOf(model, by);
  const bans = model.activeBans().filter(({ covers }) => covers.has(id));
  const freed = bans.filter((ban) => ban.covers.get(id) === 'claim' && ban.on !== member);
  if (!isManager(model, by) || freed.some((ban) => isOwnBan(model, ban, by))) return false;
  return holder === member || ((bans.length === 0 || isAbove(member)) && (!holder || isAbove(holder)));
}

/** Only the owner names or removes a manager. */
export function mayName(model: Model, by: string, member: string, level: number) {
  return by === 'owner' || (isManager(model, by) && Math.max(level, rankOf(model, member)) < LEVELS.manager);
}

/** To a group that grants admin rights. A helper's right lasts only while whoever named them is a manager. */
export function mayAdd(model: Model, by: string, group: string, target: string) {
  if (isManager(model, by)) return true;
  const helper = model.helpers.find((each) => each.group === group && each.member === by);
  const suspended = model.activeBans().some((ban) => suspends(model, ban, by));
  return !!helper && isManager(model, helper.namedBy) && !suspended && !model.names(target, by);
}
