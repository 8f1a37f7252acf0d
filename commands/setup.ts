import { appealPath, banListPath } from '../src/bans/public/community.ts';
import { defineCommand } from '../src/discord/command.ts';
import { ROLES_NOT_FOLLOWED } from '../src/discord/members-intent.ts';
import {
  channelOption,
  choiceOption,
  flagOption,
  integerOption,
  roleOption,
} from '../src/discord/options.ts';
import { GREETINGS } from '../src/orgs/greetings.ts';
import { setUp } from '../src/orgs/setup.ts';
import { invalid } from '../src/platform/errors.ts';
import { bold, channelMention, code, lines, plain, roleMention } from '../src/platform/markdown.ts';
import { publicAddress } from '../src/platform/settings.ts';
import { plural } from '../src/platform/text.ts';

/** Only a guild's admins can do this: Discord does not let a bot. */
const HIDING_COMMANDS =
  '-# Members see the staff commands, but cannot run them. To hide them: Server Settings, Integrations, this bot.';

const DISCORD_BANS = {
  ask: 'A ban made in Discord itself is reported in the log channel.',
  mirror: 'A ban made in Discord itself becomes a ban on every server, until Discord lifts it.',
  off: 'A ban made in Discord itself is ignored.',
};

const step = (done: boolean, isDone: string, toDo: string): string => (done ? `✅ ${isDone}` : `⬜ ${toDo}`);

const broken = (purpose: string, problem: string | undefined): string | undefined =>
  problem &&
  `❌ Messages for the ${purpose} channel are held up. ${plain(problem)} \`/setup ${purpose}-channel:\` sends them.`;

export const setup = defineCommand({
  name: 'setup',
  description: 'Choose the channels and settings, and see what is left to do',
  level: 'manager',
  options: {
    'log-channel': channelOption('A staff-only channel for bans, appeals and alerts').optional(),
    'link-channel': channelOption('Where members are asked to link their game account').optional(),
    'require-verified': flagOption('Whitelist only ids that members have proved to be theirs').optional(),
    'appeal-wait': integerOption('Days to wait after a rejected appeal (7 at first)', 0, 365).optional(),
    'address-days': integerOption(
      'Days to keep IP addresses seen in game (90 at first; 0 keeps none)',
      0,
      3_650,
    ).optional(),
    'evasion-hints': flagOption(
      "Tell staff when someone joins from a banned player's address (on at first)",
    ).optional(),
    'linked-role': roleOption('A role that members hold exactly while they have a linked account').optional(),
    'banned-role': roleOption('A role that members hold exactly while they are banned').optional(),
    'clear-role': choiceOption('Stop giving one of those roles, and take it from its holders', {
      'linked-role': 'linked-role',
      'banned-role': 'banned-role',
    }).optional(),
    'discord-bans': choiceOption('What follows a ban that is made in Discord itself', {
      ask: 'ask: tell the log channel, with a button (at first)',
      mirror: 'mirror: ban them on every server too',
      off: 'off: nothing',
    }).optional(),
    'public-bans': flagOption(
      'Let anyone read your ban list on the web, without notes or addresses',
    ).optional(),
  },
  async run({ app, actor, options, channels }) {
    const cleared = options['clear-role'];
    if (cleared && options[cleared]) throw invalid('clear-role', `Set the ${cleared} or clear it, not both.`);
    const input = {
      logChannelId: options['log-channel'],
      linkChannelId: options['link-channel'],
      requireVerified: options['require-verified'],
      appealWaitDays: options['appeal-wait'],
      addressDays: options['address-days'],
      evasionHints: options['evasion-hints'],
      linkedRoleId: cleared === 'linked-role' ? null : options['linked-role'],
      bannedRoleId: cleared === 'banned-role' ? null : options['banned-role'],
      discordBans: options['discord-bans'],
      publicBans: options['public-bans'],
    };
    const state = await setUp(app, actor, input, (purpose, channelId) =>
      channels.post(channelId, GREETINGS[purpose]),
    );
    const {
      name,
      logChannelId: log,
      linkChannelId: link,
      requireVerified,
      appealWaitDays,
      addressDays,
      linkedRoleId,
      bannedRoleId,
      discordBans,
    } = state.org;
    return {
      text: lines(
        `Set-up of ${bold(name)}`,
        broken('log', state.problems.log) ??
          step(
            !!log,
            `Bans and alerts go to ${channelMention(log ?? '')}`,
            'Choose where bans and alerts go: `/setup log-channel:`',
          ),
        broken('link', state.problems.link) ??
          step(
            !!link,
            `Members are asked to link in ${channelMention(link ?? '')}`,
            'Choose where members link their accounts: `/setup link-channel:`',
          ),
        step(state.hasServers, 'A game server is added', 'Add a game server: `/server add`'),
        step(state.hasStaff, 'Staff are named', 'Say who may ban: `/staff set`'),
        step(
          state.hasLinkedRoles,
          'A role gives the whitelist',
          'Give a role the whitelist: `/group create`, then `/group-link`',
        ),
        linkedRoleId &&
          `✅ ${roleMention(linkedRoleId)} is given to members with a ${requireVerified ? 'verified' : 'linked'} account, and taken from all others`,
        bannedRoleId &&
          `✅ ${roleMention(bannedRoleId)} is given to banned members, and taken from all others`,
        state.roleProblems.map(
          ({ roleId, problem }) => `❌ ${roleMention(roleId)} cannot be given or taken. ${plain(problem)}`,
        ),
        !state.followsRoles && `❌ ${ROLES_NOT_FOLLOWED}`,
        state.org.publicBans &&
          `✅ Anyone can read your bans at ${code(publicAddress(app.settings, banListPath(state.org)))}`,
        `-# Players who are not in Discord appeal at ${code(publicAddress(app.settings, appealPath(state.org)))}`,
        HIDING_COMMANDS,
        `-# ${requireVerified ? 'Only verified ids are whitelisted' : 'Ids need no verifying'}. A rejected appeal waits ${plural(appealWaitDays, 'day')}. Addresses are kept ${plural(addressDays, 'day')}. Hints of ban evasion are ${state.org.evasionHints ? 'on' : 'off'}. ${DISCORD_BANS[discordBans]}`,
      ),
    };
  },
});
