import type { Registry } from '../../src/discord/command.ts';

export const transferCommands: Registry = { commands: [], actions: [] };
