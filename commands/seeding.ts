import { defineCommand, defineGroup } from '../src/discord/command.ts';
import { integerOption, textOption } from '../src/discord/options.ts';
import { minutesText } from '../src/platform/duration.ts';
import { bold } from '../src/platform/markdown.ts';
import {
  BELOW,
  getSeeding,
  type SeedingRule,
  setSeeding,
  stopSeeding,
} from '../src/whitelist/seeding/rule.ts';
import { durationOption, groupOption } from './common/options.ts';

function describe(rule: SeedingRule): string {
  return `🌱 Playing for ${minutesText(rule.minutesNeeded)} on a server with fewer than ${rule.belowPlayers} players earns ${minutesText(rule.rewardMinutes)} in ${bold(rule.groupName)}. \`/me\` shows each player their progress.`;
}

const set = defineCommand({
  name: 'set',
  description: 'Reward time played on a quiet server with time in a group',
  level: 'manager',
  options: {
    group: groupOption('The group that seeders earn a place in'),
    below: integerOption('Time counts while a server has fewer players than this', BELOW.least, BELOW.most),
    playtime: textOption('How long they must play for each reward, such as 3h'),
    reward: durationOption('How long each reward lasts, such as 7d'),
  },
  run: async ({ app, actor, options, confirmed }) => ({
    text: describe(await setSeeding(app, actor, { ...options, confirmed })),
  }),
});

const off = defineCommand({
  name: 'off',
  description: 'Stop rewarding seeders',
  level: 'manager',
  async run({ app, actor }) {
    await stopSeeding(app, actor);
    return { text: '✅ Seeding rewards are off. Those already earned run their course.' };
  },
});

const show = defineCommand({
  name: 'show',
  description: 'Show what seeding earns',
  level: 'member',
  async run({ app, actor }) {
    const rule = await getSeeding(app, actor);
    return {
      text: rule ? describe(rule) : 'Seeding rewards are off. A manager turns them on with `/seeding set`.',
    };
  },
});

export const seeding = defineGroup('seeding', 'Rewards for filling empty servers', [set, off, show]);
