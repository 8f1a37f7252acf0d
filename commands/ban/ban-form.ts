import { viewBeforeChange } from '../../src/access/change.ts';
import { NOTE_LENGTH, REASON_LENGTH } from '../../src/bans/limits.ts';
import { type Context, defineAction, defineUserMenu } from '../../src/discord/command.ts';
import type { Response } from '../../src/discord/reply.ts';
import { banAndReply } from './ban.ts';

async function askThenBan(context: Context, player: string, title: string): Promise<Response> {
  const { app, actor, form } = context;
  if (form)
    return banAndReply(context, {
      player,
      reason: form.reason ?? '',
      duration: form.duration,
      note: form.note,
    });
  await viewBeforeChange(app, actor, 'moderator');
  return {
    title,
    fields: [
      { id: 'reason', label: 'Reason', hint: 'The player sees this.', max: REASON_LENGTH },
      {
        id: 'duration',
        label: 'Duration',
        hint: 'Such as 12h, 7d or 6mo. Empty is permanent.',
        optional: true,
        max: 50,
      },
      { id: 'note', label: 'Note', hint: 'For staff only.', optional: true, long: true, max: NOTE_LENGTH },
    ],
  };
}

export const banMenu = defineUserMenu({
  name: 'Ban',
  description: 'Ban a member, with all their game ids',
  level: 'moderator',
  run: (context) => askThenBan(context, `<@${context.user.id}>`, `Ban ${context.user.username}`),
});

export const banEverywhere = defineAction({
  id: 'ban-everywhere',
  run: (context) => askThenBan(context, context.args[0] ?? '', 'Ban on every server'),
});
