import { adminGroup, runConfirmed } from '../access/helpers.ts';
import { ApiClient } from '../support/api.ts';
import { LEVELS, realId } from './cast.ts';
import { expectOutcome } from './invariants.ts';
import { isManager, mayAdd, mayLink, mayName } from './power.ts';
import { isRefusal, type Stage } from './stage.ts';

/** Runs a command to its end. Gives the reply if it was done, which it must be exactly when it is allowed. */
export async function attempt({ people }: Stage, by: string, allowed: boolean, command: string, options) {
  const reply = await runConfirmed(people[by], command, options);
  return expectOutcome(allowed, !isRefusal(reply), reply.plain) ? reply : undefined;
}

const newestGroup = ({ model }: Stage) => [...model.groups.keys()].at(-1);

export const staffSteps = {
  async name(stage: Stage, { by, member, level }) {
    const { model, people } = stage;
    if (member === 'owner') return;
    const allowed = mayName(model, by, member, LEVELS[level]);
    if (await attempt(stage, by, allowed, 'staff set', { level, user: people[member] }))
      model.levels.set(member, LEVELS[level]);
  },

  async dismiss(stage: Stage, { by, member }) {
    const { model, people } = stage;
    if (member === 'owner' || !model.levels.has(member)) return;
    const allowed = mayName(model, by, member, LEVELS.member);
    if (await attempt(stage, by, allowed, 'staff remove', { user: people[member] })) model.dismiss(member);
  },

  async makeKey(stage: Stage, { by }) {
    const { model, world, keys, observer } = stage;
    const options = { name: `Key ${model.now.toFixed(3)}`, level: 'manager' };
    const reply = await attempt(stage, by, isManager(model, by), 'apikey create', options);
    if (!reply) return;
    keys.set(by, new ApiClient(world, /gh_\w+/.exec(reply.text)[0], observer.orgId));
    model.keyHolders.add(by);
  },

  async makeGroup(stage: Stage, { by }) {
    const { model, people } = stage;
    const name = `Admins ${model.groups.size}`;
    if (isManager(model, by)) model.groups.set(await adminGroup(people[by], name), by);
    else await attempt(stage, by, false, 'group create', { name });
  },

  /** Lets the member add others to the newest group. */
  async appoint(stage: Stage, { by, member }) {
    const { model, people } = stage;
    const group = newestGroup(stage);
    if (model.groups.get(group) === member) return;
    if (!(await attempt(stage, by, isManager(model, by), 'group moderator', { group, user: people[member] })))
      return;
    model.helpers = model.helpers.filter((helper) => helper.group !== group || helper.member !== member);
    model.helpers.push({ group, member, namedBy: by });
  },

  async grant(stage: Stage, { by, target }) {
    const group = newestGroup(stage);
    const allowed = mayAdd(stage.model, by, group, target);
    if (!(await attempt(stage, by, allowed, 'group add', { group, player: stage.typed(target) }))) return;
    stage.model.places.push({ group, holder: target });
    stage.model.grantsMade.push({ group, holder: target, by });
  },

  async staffLink(stage: Stage, { by, member, id }) {
    const { model, people } = stage;
    const options = { user: people[member], id: realId(id) };
    if (await attempt(stage, by, mayLink(model, by, member, id), 'player link', options))
      model.link(member, id, 'staff', by);
  },
};
