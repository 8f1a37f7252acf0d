import { APPEAL_LENGTH, appealableBans, submitAppeal } from '../../src/bans/appeals/submit.ts';
import { appealButton, banLength } from '../../src/bans/wording.ts';
import { type Context, defineAction, defineCommand } from '../../src/discord/command.ts';
import type { Response } from '../../src/discord/reply.ts';
import { lines, plain } from '../../src/platform/markdown.ts';

async function appealBan({ app, actor, form }: Context, banId?: string): Promise<Response> {
  if (form) {
    const { ban } = await submitAppeal(app, actor, { banId, text: form.appeal ?? '' });
    const how =
      ban.guildBan === 'ours' || ban.guildBan === 'theirs'
        ? 'Discord may not let the bot write to you while you are out of the server, so press Appeal again later to see how it stands.'
        : 'You will get a DM when they decide.';
    return {
      text: `📨 Your appeal of ban #${ban.number} is with the staff. ${how}`,
    };
  }
  const bans = await appealableBans(app, actor, banId);
  const [ban, another] = bans;
  if (ban && !another) {
    const hint = 'Staff read this. Say what happened, in your own words.';
    return {
      title: `Appeal ban #${ban.number}`,
      fields: [
        { id: 'appeal', label: 'Why should the ban be lifted?', hint, long: true, max: APPEAL_LENGTH },
      ],
    };
  }
  return {
    text: lines(
      'Which ban do you want to appeal?',
      bans.map((each) => `**#${each.number}**, ${banLength(each)}: ${plain(each.reason, 150)}`),
    ),
    buttons: bans.slice(0, 20).map((each) => appealButton(each, `Appeal #${each.number}`)),
  };
}

export const appeal = defineCommand({
  name: 'appeal',
  description: 'Ask staff to lift your ban',
  level: 'member',
  run: (context) => appealBan(context),
});

export const appealFromButton = defineAction({
  id: 'appeal',
  anywhere: true,
  run: (context) => appealBan(context, context.args[0]),
});
