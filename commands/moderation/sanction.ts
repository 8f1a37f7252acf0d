import { viewBeforeChange } from '../../src/access/change.ts';
import { CLAIMS_FIELD, readClaimsAnswer } from '../../src/bans/ask-claims.ts';
import { REASON_LENGTH } from '../../src/bans/limits.ts';
import { kickPlayer, warnPlayer } from '../../src/bans/sanctions/issue.ts';
import { defineAction, defineCommand } from '../../src/discord/command.ts';
import { reasonOption } from '../ban/reason.ts';
import { playerOption } from '../common/options.ts';
import { sanctionCard } from './card.ts';

function sanctionCommand(name: string, description: string, issue: typeof kickPlayer | typeof warnPlayer) {
  return defineCommand({
    name,
    description,
    level: 'moderator',
    options: { player: playerOption(), reason: reasonOption('Why. The player sees this') },
    async run(context) {
      const claims = readClaimsAnswer(context.picked[CLAIMS_FIELD]);
      return sanctionCard(context, await issue(context.app, context.actor, { ...context.options, claims }));
    },
  });
}

export const kick = sanctionCommand(
  'kick',
  'Put a player off whichever server they are on. They can come back',
  kickPlayer,
);

export const warn = sanctionCommand(
  'warn',
  'Warn a player in game and by DM, and keep it in their history',
  warnPlayer,
);

export const kickFromButton = defineAction({
  id: 'kick',
  async run(context) {
    const { app, actor, form, args } = context;
    if (form)
      return sanctionCard(
        context,
        await kickPlayer(app, actor, { player: args[0] ?? '', reason: form.reason ?? '' }),
      );
    await viewBeforeChange(app, actor, 'moderator');
    return {
      title: 'Kick from the server',
      fields: [{ id: 'reason', label: 'Reason', hint: 'The player sees this.', max: REASON_LENGTH }],
    };
  },
});
