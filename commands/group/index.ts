import type { Registry } from '../../src/discord/command.ts';
import { group } from './group.ts';
import { pickPermissions } from './permissions.ts';
import { groupLink, groupUnlink, listGroupsCommand } from './role-links.ts';
import { tag } from './tag.ts';

export const groupCommands: Registry = {
  commands: [group, groupLink, groupUnlink, listGroupsCommand, tag],
  actions: [pickPermissions],
};
