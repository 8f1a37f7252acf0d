import { expect, it } from 'vitest';
import { A, B, read } from './files.ts';

const banned = async (file: string) => {
  const { bans, problems } = await read(file);
  const held = bans.filter(({ status }) => status !== 'lifted');
  return { ids: held.map(({ identifierValue }) => identifierValue), problems: problems.length };
};

it.each([
  'kick ID',
  'kick: ID',
  '`kick ID`',
  '.kick ID',
  'AdminKick ID',
  'AdminDemoteCommander ID',
  'whitelist add ID',
  'unwhitelist ID',
  'wl add ID',
  'mute ID',
  'ungag ID',
  'slay ID',
  'KickPlayer ID',
  'cheat KickPlayer ID',
  'AllowPlayerToJoinNoCheck ID',
  'setgroup ID vip',
  'oxide.usergroup add ID vip',
  'inventory.giveto ID wood',
  'lp user ID parent add vip',
  '/addvip ID',
])('reports the command %s in a list of ids', async (command) => {
  expect(await banned(`${A}\n${A}\n${command.replace('ID', B)}\n`)).toEqual({ ids: [A], problems: 1 });
});

it.each(['unban', 'pardon', 'sm_unban', 'UnbanPlayer', 'ban remove'])(
  'lifts a ban with %s',
  async (command) => {
    expect(await banned(`${A}\n${B}\n${command} ${B}\n`)).toEqual({ ids: [A], problems: 0 });
  },
);

it.each(['whitelist remove', 'oxide.usergroup remove', '/removevip'])(
  'lifts no ban with %s',
  async (command) => {
    expect(await banned(`${A}\n${B}\n${command} ${B}\n`)).toEqual({ ids: [A, B], problems: 1 });
  },
);

it.each([
  ['whitelist remove', [A]],
  ['unban', [A, B]],
])('takes a member out only for a removal: %s', async (command, left) => {
  const { members } = await read(`${A}\n${B}\n${command} ${B}\n`, { group: 'VIP' });
  expect(members.map(({ identifierValue }) => identifierValue)).toEqual(left);
});

it.each(['Bob', 'Big Bob', 'big_bob', 'Mr.Bob', 'Banana', 'Addison', 'Slayer', 'Seth', 'Player', 'KickAss'])(
  'reads %s before an id as a name',
  async (name) => {
    expect(await banned(`${A}\n${name} ${B}\n`)).toEqual({ ids: [A, B], problems: 0 });
  },
);
