import { expect } from 'vitest';
import { cardOf, doubtfulClaims, expectAnswer, runToEnd } from './ban-steps.ts';
import { idsOf, isId, isOnSquad, LEVELS, playerOf } from './cast.ts';
import { visit } from './member-steps.ts';
import { levelOf, mayBan } from './power.ts';
import { attempt } from './staff-steps.ts';
import type { Stage } from './stage.ts';

export const moderationSteps = {
  /** A kick or a warning, while an account that the target may name is on Squad. */
  async sanction(stage: Stage, { by, command, target, withoutClaims }) {
    const { model, people, squad } = stage;
    const { links } = model;
    const online = isId(target) ? target : (links.linkedBy(target).find(isOnSquad) ?? 's1');
    const player = playerOf(online);
    await visit(stage, player, async () => {
      const named = isId(target) ? links.account(target) : links.linkedBy(target);
      const leftOut = withoutClaims ? doubtfulClaims(model, target, true) : [];
      const allowed =
        mayBan(model, by, false, target, levelOf(model, by)) && (command === 'warn' || named.length > 0);
      const felt = command === 'kick' ? squad.kicks : squad.told;
      const before = felt.length;
      const options = { player: stage.typed(target), reason: 'Teamkilling' };
      const done = expectAnswer(allowed, await runToEnd(people[by], command, options, withoutClaims));
      const reaches = done && idsOf(player).some((id) => named.includes(id) && !leftOut.includes(id));
      expect(felt.length > before, `Rules 1 and 2: whether the ${command} reached the player`).toBe(reaches);
    });
  },

  async watch(stage: Stage, { by, target }) {
    const { model } = stage;
    const allowed = levelOf(model, by) >= LEVELS.moderator && !model.names(target, by);
    if (!(await attempt(stage, by, allowed, 'watch add', { player: stage.typed(target) }))) return;
    for (const id of isId(target) ? model.links.account(target) : []) model.watches.delete(id);
    model.watches.add(target);
  },

  /** Nobody ends a watch on themselves, and a claim ends none on the account. */
  async unwatch(stage: Stage, { by, target }) {
    const { model } = stage;
    const ended = model.personOf(target).filter((each) => model.watches.has(each) && !model.names(each, by));
    const allowed = levelOf(model, by) >= LEVELS.moderator && ended.length > 0;
    if (await attempt(stage, by, allowed, 'watch remove', { player: stage.typed(target) }))
      for (const each of ended) model.watches.delete(each);
  },

  /** Marks the newest ban that has ended as a mistake. */
  async mistake(stage: Stage, { by }) {
    const { model, people } = stage;
    const ban = model.bans.findLast(({ end, mistake, replaced }) => end < model.now && !mistake && !replaced);
    if (!ban) return;
    const isOwn = by !== 'owner' && [ban.on, ...ban.covers.keys()].some((each) => model.names(each, by));
    const allowed = levelOf(model, by) >= LEVELS.moderator && !isOwn;
    ban.mistake = expectAnswer(allowed, await people[by].press(await cardOf(stage, ban), 'Mark as mistake'));
  },
};
