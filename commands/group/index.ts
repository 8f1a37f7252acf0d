import type { Registry } from '../../src/discord/command.ts';
import { group } from './group.ts';
import { groupLink, groupUnlink, listGroupsCommand } from './role-links.ts';

export const groupCommands: Registry = {
  commands: [group, groupLink, groupUnlink, listGroupsCommand],
  actions: [],
};
