import type { Registry } from '../../src/discord/command.ts';

export const apiCommands: Registry = { commands: [], actions: [] };
