import type { REST } from '@discordjs/rest';
import {
  type APIGuildMember,
  type APIOverwrite,
  type APIRole,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord.js';
import {
  closeRest,
  createRest,
  fetchApplication,
  gatewayInfo,
  inviteLink,
  NO_TOKEN,
} from '../../src/discord/application.ts';
import { adviceFor, channelProblem, concernsWholeBot, hasCode } from '../../src/discord/errors.ts';
import { hasMembersIntent, NO_INTENT } from '../../src/discord/members-intent.ts';
import { messageOf, StartupError } from '../../src/platform/errors.ts';
import type { Settings } from '../../src/platform/settings.ts';
import { type Finding, note, ok, wrong } from './finding.ts';
import { permissionsIn } from './permissions.ts';
import type { Community } from './survey.ts';

const NEEDED = {
  'View Channel': Can.ViewChannel,
  'Send Messages': Can.SendMessages,
  'Embed Links': Can.EmbedLinks,
};

/** Only reads: it spends no login, and posts nothing. */
export async function checkDiscord(settings: Settings, communities: Community[]): Promise<Finding[]> {
  if (!settings.discordToken) return [wrong('Token', NO_TOKEN)];
  const rest = createRest(settings).setToken(settings.discordToken);
  const findings: Finding[] = [];
  try {
    const { remaining, total } = (await gatewayInfo(rest)).session_start_limit;
    const logins = `Discord accepts it, and ${remaining} of the day's ${total} logins are left.`;
    findings.push(
      remaining < total / 2
        ? wrong('Token', `${logins} Look for whatever keeps restarting Gatehouse, or shares its token.`)
        : ok('Token', logins),
    );
    const application = await fetchApplication(rest);
    const { id, bot } = application;
    findings.push(
      hasMembersIntent(application) ? ok('Intent', 'Server Members is on.') : wrong('Intent', NO_INTENT),
    );
    if (communities.length === 0) findings.push(note('Invite', `To add the bot, open ${inviteLink(id)}`));
    for (const community of communities)
      findings.push(...(await checkChannels(rest, community, id, bot?.id ?? id)));
  } catch (error) {
    findings.push(explain(error));
  } finally {
    closeRest(rest);
  }
  return findings;
}

function explain(error: unknown): Finding {
  if (error instanceof StartupError) return wrong('Token', error.message);
  if (concernsWholeBot(error)) return wrong('Discord', adviceFor('post', error));
  return wrong(
    'Discord',
    `It cannot be reached (${messageOf(error)}): check the network, and DISCORD_API_URL if you set it.`,
  );
}

async function checkChannels(
  rest: REST,
  { name, guildId, logChannelId, linkChannelId }: Community,
  applicationId: string,
  userId: string,
): Promise<Finding[]> {
  let member: APIGuildMember;
  try {
    member = (await rest.get(Routes.guildMember(guildId, userId))) as APIGuildMember;
  } catch (error) {
    if (!hasCode(error, Code.UnknownGuild, Code.MissingAccess, Code.UnknownMember)) throw error;
    return [
      wrong(name, `The bot is not in this Discord server. Invite it again: ${inviteLink(applicationId)}`),
    ];
  }
  const roles = (await rest.get(Routes.guildRoles(guildId))) as APIRole[];

  const check = async (subject: string, channelId: string | null): Promise<Finding> => {
    if (!channelId) return note(subject, 'None is set. Choose one with /setup.');
    try {
      const channel = (await rest.get(Routes.channel(channelId))) as {
        name: string;
        permission_overwrites?: APIOverwrite[];
      };
      const held = permissionsIn(channel.permission_overwrites ?? [], roles, {
        guildId,
        userId,
        roleIds: member.roles,
      });
      const missing = Object.entries(NEEDED).flatMap(([title, flag]) => (held & flag ? [] : [title]));
      return missing.length > 0
        ? wrong(subject, `The bot cannot post in #${channel.name}: give it ${missing.join(' and ')} there.`)
        : ok(subject, `The bot can post in #${channel.name}.`);
    } catch (error) {
      const problem = channelProblem(error);
      if (problem) return wrong(subject, problem);
      throw error;
    }
  };
  return Promise.all([
    check(`Log channel of ${name}`, logChannelId),
    check(`Link channel of ${name}`, linkChannelId),
  ]);
}
