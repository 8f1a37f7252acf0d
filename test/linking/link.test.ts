import { expect, it } from 'vitest';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import {
  addHolder,
  join,
  logText,
  me,
  roleGroup,
  show,
  startWorldWithSteam,
  verify,
  whitelisted,
} from './helpers.ts';

it('links every form of a Steam ID, and an EOS id, and records the username', async () => {
  const { world, steam } = await startWorldWithSteam();
  const robin = world.guild.addMember('robin');
  steam.profiles.set('redbreast', steamId(1));
  for (const id of [
    steamId(1),
    'STEAM_0:1:19867136',
    'STEAM_1:1:19867136',
    '[U:1:39734273]',
    `Steam_${steamId(1)}`,
    `https://steamcommunity.com/profiles/${steamId(1)}/`,
    'https://steamcommunity.com/id/RedBreast/',
    ` \u200e${steamId(1)} `,
  ]) {
    expect((await robin.run('link', { id })).plain, id).toContain(`Linked your Steam id \`${steamId(1)}\`.`);
    expect((await robin.run('unlink')).plain).toContain(`Unlinked \`${steamId(1)}\``);
  }
  expect((await robin.run('unlink')).plain).toContain('You have no linked game account');

  expect((await robin.run('link', { id: eosId(1).toUpperCase() })).plain).toContain(`EOS id \`${eosId(1)}\``);
  expect(await show(world.moderator, eosId(1))).toContain(`${robin.mention} (robin)`);
});

it('helps with an id that is malformed or unknown, and says when Steam is down', async () => {
  const { world, steam } = await startWorldWithSteam();
  const robin = world.guild.addMember('robin');
  const link = async (id: string) => (await robin.run('link', { id })).plain;
  for (const id of ['robin', '7656119800000001', robin.mention, '192.0.2.1', 'name:robin', '7.65612E+16'])
    expect(await link(id), id).toMatch(/^❌[\s\S]*To find your Steam ID/);
  expect(await link('steamcommunity.com/id/nobody')).toContain('Steam has no profile called "nobody"');
  for (const fault of ['down', 'busy', 'reset'] as const) {
    steam.fault = fault;
    expect(await link('steamcommunity.com/id/nobody')).toContain('Steam did not answer');
  }
  expect(await me(robin)).toContain('You have no linked game account');
});

it('refuses an id that another member holds, and lets a member replace their own', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  const wren = world.guild.addMember('wren');
  await robin.run('link', { id: steamId(1) });
  expect((await wren.run('link', { id: steamId(1) })).plain).toContain('already linked to another member');

  expect((await robin.run('link', { id: steamId(2) })).plain).toContain(
    `takes the place of \`${steamId(1)}\``,
  );
  expect(await whitelisted(squad)).toEqual([steamId(2)]);
  expect((await wren.run('link', { id: steamId(1) })).plain).toContain('Linked');
  await robin.run('unlink');
  expect(await whitelisted(squad)).toEqual([]);
});

it('offers only the ways of linking that can work', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  await expect.poll(() => world.linkChannel.messages.length).toBe(1);
  const offer = await robin.press(world.linkChannel.messages[0], /^Link/);
  expect(offer.ephemeral).toBe(true);
  expect(offer.buttons).toEqual(['Sign in with Steam', 'Type an id']);
  expect(offer.plain).not.toContain('chat');
  const typed = await robin.submit(await robin.press(offer, 'Type an id'), { id: steamId(1) });
  expect(typed.plain).toContain('Linked your Steam id');

  world.bot.app.settings.publicUrl = undefined;
  expect((await robin.submit(await robin.run('link'), { id: steamId(2) })).plain).toContain(steamId(2));
  await world.owner.run('setup', { 'require-verified': true });
  expect((await robin.run('link')).plain).toContain('cannot verify one now');

  await world.addSevenDays();
  await expect
    .poll(async () => (await robin.run('link')).plain)
    .toMatch(/`[A-Z]{8}` in the chat on Navezgane/);
  expect((await robin.run('link')).buttons).toEqual([]);
});

it('grants nothing for a banned id, shows the ban and alerts staff', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  await world.moderator.run('ban', { player: steamId(1), reason: 'Teamkilling', note: 'for staff only' });

  const reply = await robin.run('link', { id: steamId(1) });
  expect(reply.plain).toMatch(/banned[\s\S]*Teamkilling[\s\S]*grants you nothing/);
  expect(reply.plain).not.toContain('for staff only');
  expect(reply.buttons).toEqual(['Appeal']);
  expect(await whitelisted(squad)).toEqual([]);
  await expect
    .poll(() => logText(world))
    .toContain(`${robin.mention} linked \`${steamId(1)}\`, which is banned (#1)`);
});

it('widens an account ban to an id verified later, never to one merely claimed', async () => {
  const { world, steam } = await startWorldWithSteam();
  const squad = await world.addSquad('Narva', { rcon: false });
  const robin = world.guild.addMember('robin');
  await world.moderator.run('ban', { player: robin.mention, reason: 'Abuse' });

  await robin.run('link', { id: steamId(1) });
  await expect.poll(() => logText(world)).toContain('The ban does not cover it');
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([]);

  expect(await (await verify(steam, robin, steamId(2))).text()).toContain('You have a ban here');
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(2)]);
});

it('learns an EOS id from the player list, and writes it beside the Steam id', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  await robin.run('link', { id: steamId(1) });
  expect(await whitelisted(squad)).toEqual([steamId(1)]);

  await join(world, squad, { name: 'Redbreast', steam: steamId(1), eos: eosId(1) });
  expect(await whitelisted(squad)).toEqual([eosId(1), steamId(1)]);
  expect(await me(robin)).toContain(`**Redbreast**: Steam \`${steamId(1)}\`, EOS \`${eosId(1)}\``);
});

it('gives a member nothing for claiming the id of an admin who was added by id', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  await world.owner.run('group create', { name: 'Admins' });
  await world.owner.run('group add', { group: 'Admins', player: steamId(1) });
  const wren = world.guild.addMember('wren');

  await wren.run('link', { id: eosId(2) });
  await wren.run('link', { id: steamId(1) });
  expect(await whitelisted(squad)).toEqual([steamId(1)]);
  await wren.run('link', { id: steamId(2) });
  expect(await whitelisted(squad)).toEqual([steamId(1)]);
  expect(await me(wren)).toContain('in no group');
});
