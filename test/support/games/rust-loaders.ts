import type { Call, Command } from './rust-commands.ts';

const nameOf = ({ sim }: Call, id: string) => sim.online.find(({ steam }) => steam === id)?.name;

/** A loader logs its answer, and replies with nothing. */
const logged =
  (answer: Command): Command =>
  (call) => {
    call.log(answer(call));
    return '';
  };

const oxide = {
  'oxide.usergroup': logged((call) => {
    const [verb, id = '', group = ''] = call.args;
    const members = call.sim.groups.get(group);
    if (!members) return `Group '${group}' doesn't exist`;
    const who = nameOf(call, id) ? `${nameOf(call, id)}(${id})` : id;
    members[verb === 'add' ? 'add' : 'delete'](id);
    return `Player '${who}' ${verb === 'add' ? `added to group: ${group}` : `removed from group '${group}'`}`;
  }),
  'oxide.show': logged((call) => {
    const [, group = ''] = call.args;
    const members = call.sim.groups.get(group);
    if (!members) return `Group '${group}' doesn't exist`;
    const listed = [...members].map((id) => `${id} (${nameOf(call, id) ?? 'Unnamed'})`).join(', ');
    return `Group '${group}' players:\n${listed || 'No players currently in group'}\n\nGroup '${group}' permissions:`;
  }),
};

const carbon = {
  'c.usergroup'(call: Call) {
    const [verb, id = '', group = ''] = call.args;
    const members = call.sim.groups.get(group);
    if (!members) return `Group '${group}' could not be found.`;
    const who = `${nameOf(call, id) ?? 'Unnamed'}[${id}]`;
    if (verb !== 'add')
      return members.delete(id)
        ? `Removed ${who} from '${group}' group.`
        : `${who} isn't in '${group}' group.`;
    if (members.has(id)) return `${who} is already in '${group}' group.`;
    members.add(id);
    return `Added ${who} to '${group}' group.`;
  },
};

/** The group commands of the two plugin loaders. */
export const LOADERS = { oxide, carbon };
