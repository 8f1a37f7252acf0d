import type { Registry } from '../../src/discord/command.ts';
import { link, linkFromButton, unlink } from './link.ts';

export const linkCommands: Registry = { commands: [link, unlink], actions: [linkFromButton] };
