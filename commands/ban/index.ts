import type { Registry } from '../../src/discord/command.ts';
import { appeal, appealFromButton } from './appeal.ts';
import { appeals, decideFromButton, showAppeal } from './appeals.ts';
import { ban } from './ban.ts';
import { banEverywhere, banMenu } from './ban-form.ts';
import { bans } from './bans.ts';
import { banButtons } from './buttons.ts';
import { resync } from './resync.ts';
import { template } from './template.ts';
import { liftInGame, unban } from './unban.ts';

export const banCommands: Registry = {
  commands: [appeal, ban, unban, bans, resync, appeals, template, banMenu],
  actions: [...banButtons, banEverywhere, liftInGame, appealFromButton, showAppeal, decideFromButton],
};
