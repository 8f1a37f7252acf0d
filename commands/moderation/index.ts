import type { Registry } from '../../src/discord/command.ts';
import { kick, kickFromButton, warn } from './sanction.ts';
import { watch } from './watch.ts';

export const moderationCommands: Registry = { commands: [kick, warn, watch], actions: [kickFromButton] };
