import { expect, it } from 'vitest';
import { eosId, startWorld, steamId } from './support/harness.ts';

it('bans a player from every server, and lets them back in', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  squad.join({ name: 'Griefer', steam: steamId(1), eos: eosId(1) });

  const banned = await world.moderator.run('ban', {
    player: steamId(1),
    reason: 'Teamkilling',
    duration: '7d',
  });
  await expect.poll(() => banned.plain).toMatch(/Narva\*\*: synced[\s\S]*Navezgane\*\*: synced/);
  expect(squad.online).toEqual([]);
  await expect.poll(() => seven.activeBans()).toEqual([`EOS_${eosId(1)}`, `Steam_${steamId(1)}`]);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(1), eosId(1)]);

  const lifted = await world.moderator.run('unban', { player: steamId(1) });
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect(lifted.plain).toMatch(/Narva\*\*: unban pending.*map change/);
  await squad.changeMap();
  expect(squad.bans.size).toBe(0);
  await expect.poll(() => lifted.plain).toMatch(/Narva\*\*: unban synced[\s\S]*Navezgane\*\*: unban synced/);
  await expect.poll(() => world.log.texts.join('\n')).toMatch(/banned[\s\S]*Teamkilling[\s\S]*unbanned/);
});

it('gives a member with a linked role their reserved slot, and takes it back with the role', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const role = world.guild.addRole('Supporter');
  const member = world.guild.addMember('robin');
  await world.owner.run('group create', { name: 'Supporters' });
  await world.owner.run('group-link', { role, group: 'supporters' });
  const listed = async () => {
    await squad.changeMap();
    return [...squad.admins.keys()];
  };

  member.addRole(role);
  await expect
    .poll(() => world.linkChannel.messages.flatMap(({ pings }) => pings.users))
    .toEqual([member.id]);
  await member.run('link', { id: steamId(2) });
  expect(await listed()).toEqual([steamId(2)]);

  member.removeRole(role);
  await expect.poll(listed).toEqual([]);
});

it('tells the log channel of an outage, and delivers the ban when the server is back', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await seven.down();

  const reply = await world.moderator.run('ban', { player: steamId(3), reason: 'Cheating' });
  await expect.poll(() => reply.plain).toMatch(/Navezgane\*\*: failed/);
  const alert = () => world.log.messages.find(({ buttons }) => buttons.includes('Retry'));
  await expect.poll(() => alert()?.plain).toMatch(/Navezgane.*cannot be reached[\s\S]*1 change is waiting/);

  await seven.up();
  await world.moderator.press(alert(), 'Retry');
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(3)}`]);
  await expect.poll(() => world.log.texts.at(-1)).toMatch(/Navezgane.*recovered/);
});
