import type { Registry } from '../../src/discord/command.ts';
import { apikey } from './apikey.ts';

export const apiCommands: Registry = { commands: [apikey], actions: [] };
