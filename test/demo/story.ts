import type { Member, OptionValues } from '../support/discord/index.ts';
import { eosId, steamId } from '../support/games/ids.ts';
import { playModeration } from './moderation-scenes.ts';
import { type Stage, stillWaiting, until } from './stage.ts';

/** A ban, an outage and its alert, an appeal, roles, and a moderator's day. */
export async function playStory(stage: Stage) {
  const { world, games, screen, describeGames } = stage;
  const { owner, moderator, guild, log } = world;
  const { Narva: squad, Navezgane: seven } = games;
  const scene = (title: string) => screen.say(`\n── ${title}`);
  const logged = (pattern: RegExp) => until(() => log.texts.some((text) => pattern.test(text)));
  const type = async (member: Member, command: string, options: OptionValues = {}) => {
    const shown = Object.entries(options).map(
      ([name, value]) => ` ${name}:${typeof value === 'object' ? `@${value.name}` : value}`,
    );
    const line = `${member.username}> /${command}${shown.join('')}`;
    screen.say(line.replace(/<@(\d+)>/g, (_mention, id) => `@${guild.members.get(id)?.username}`));
    const reply = await member.run(command, options);
    if (!reply.modal) await until(() => !stillWaiting(reply));
    if (!reply.modal) screen.show(reply);
    return reply;
  };

  squad.join({ name: 'Teamkiller', steam: steamId(1), eos: eosId(1) });
  await owner.run('server test', { server: 'Narva' });
  screen.news({ quietly: true });

  scene('One command bans a player from four games');
  await type(moderator, 'ban', { player: steamId(1), reason: 'Teamkilling', duration: '7d' });
  await logged(/Teamkilling/);
  screen.news();

  scene('Minecraft players are banned by name, and the ban follows their UUID');
  games.Overworld.join(games.Overworld.person(9, 'Griefer'));
  await type(moderator, 'ban', { player: 'mc:Griefer', reason: 'Griefing', scope: 'MINECRAFT' });
  await logged(/Griefing/);
  screen.news();

  scene('Navezgane goes down, and the bot keeps trying');
  await seven.down();
  const member = guild.addMember('player');
  await member.run('link', { id: steamId(2) });
  await type(moderator, 'ban', { player: steamId(2), reason: 'Duping', scope: '7DTD' });
  await logged(/cannot be reached/);
  await until(() => member.dms.length > 0);
  screen.news();
  screen.say('(Navezgane comes back)');
  await seven.up();
  await logged(/has recovered/);
  screen.news();

  scene('The player appeals, and a moderator lifts the ban');
  const form = await type(member, 'appeal');
  screen.show(await member.submit(form, { appeal: 'It was a bug, and I reported it.' }));
  await logged(/Appeal/);
  screen.news();
  screen.say(`${moderator.username} presses Approve`);
  await moderator.submit(await moderator.press(log.messages.at(-1), 'Approve'), { reason: 'Fair enough' });
  await logged(/unbanned/);
  await until(() => member.dms.length > 1 && !seven.activeBans().includes(`Steam_${steamId(2)}`));
  screen.news();

  scene('A Discord role gives a reserved slot');
  const role = guild.addRole('Supporter');
  await owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  await type(owner, 'group create', { name: 'Supporters' });
  await type(owner, 'group-link', { role, group: 'Supporters' });
  screen.say(`(${member.username} gets the role, and Narva changes map)`);
  member.addRole(role);
  await until(() => seven.admins.size > 0);
  await squad.changeMap();
  await until(async () => !stillWaiting(await member.run('me')));
  await type(member, 'me');

  scene('The bot gives one role to those who have linked, and another to those who are banned');
  const [linked, banned] = [guild.addRole('Linked'), guild.addRole('Banned')];
  await type(owner, 'setup', { 'linked-role': linked, 'banned-role': banned });
  const troll = guild.addMember('troll');
  await type(moderator, 'ban', { player: troll.mention, reason: 'Spam' });
  await until(() => member.roles.includes(linked) && troll.roles.includes(banned));
  screen.say(`(${member.username} has the role @${linked.name}, and ${troll.username} has @${banned.name})`);
  await logged(/Spam/);
  screen.news();

  await playModeration(stage, { scene, type, logged });

  scene('What the game servers hold');
  for (const line of describeGames()) screen.say(line);
}
