import { expect, it } from 'vitest';
import { MINUTE, startWorld, steamId } from '../../support/harness.ts';
import {
  linkedMember,
  listed,
  logged,
  makeGroup,
  outboxSent,
  roleGroup,
  steamIds,
} from '../../whitelist/helpers.ts';

it('pings a role holder once with a Link button, lists them when they link, and drops them when they leave', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  const [robin, later] = [world.guild.addMember('robin'), world.guild.addMember('later')];
  const pinged = () => world.linkChannel.messages.flatMap(({ pings }) => pings.users);
  const shown = async () => (await world.owner.run('group show', { group: 'Clan' })).plain;

  robin.addRole(role);
  await expect.poll(pinged).toEqual([robin.id]);
  expect(world.linkChannel.messages.at(-1)?.buttons).toEqual([expect.stringMatching(/^Link/)]);
  robin.removeRole(role);
  await expect.poll(shown).toContain('0 members');
  robin.addRole(role);
  later.addRole(role);
  await expect.poll(pinged).toEqual([robin.id, later.id]);

  await robin.run('link', { id: steamId(1) });
  expect(await listed(url)).toEqual(steamIds(1));
  robin.leave();
  await expect.poll(() => listed(url)).toEqual([]);
});

it.each([
  [300, 4, 300],
  [600, 1, 0],
])('catches up on %i unlinked role holders in %i messages', async (count, messages, pings) => {
  const world = await startWorld();
  const role = world.guild.addRole('Clan');
  const earlier = world.linkChannel.messages.length;
  world.guild.addMembers(count, { roles: [role] });
  await makeGroup(world.owner, 'Clan');
  await world.owner.run('group-link', { role, group: 'Clan' });

  const told = () => world.db.selectFrom('players').select('id').where('linkPinged', '=', true).execute();
  await expect.poll(told).toHaveLength(count);
  await world.advance(5 * MINUTE);
  await outboxSent(world);
  expect(world.linkChannel.messages.slice(earlier)).toHaveLength(messages);
  expect(world.linkChannel.messages.flatMap((message) => message.pings.users)).toHaveLength(pings);
});

it('notes a role that is linked to a second group, and unlinks one at a time', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  const second = await makeGroup(world.owner, 'VIP');
  (await linkedMember(world, 1)).addRole(role);

  expect((await world.owner.run('group-link', { role, group: 'VIP' })).plain).toMatch(
    /^✅[\s\S]*already linked to \*\*Clan/,
  );
  await expect.poll(() => Promise.all([listed(url), listed(second)])).toEqual([steamIds(1), steamIds(1)]);
  expect((await world.owner.run('list-groups')).text).toContain(
    `<@&${role.id}> → **VIP** (1 member)\n\`${second}\``,
  );
  await world.owner.run('group-unlink', { role, group: 'Clan' });
  expect([await listed(url), await listed(second)]).toEqual([[], steamIds(1)]);
});

it('empties a group of the holders of a deleted role, and says so', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  (await linkedMember(world, 1)).addRole(role);
  await world.owner.run('group add', { group: 'Clan', player: steamId(2) });
  await expect.poll(() => listed(url)).toEqual(steamIds(1, 2));

  world.guild.deleteRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(2));
  expect(await logged(world, /role.*Clan.*was deleted/)).toHaveLength(1);
});

it('takes no event from another guild for its own', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  const [holder, marker] = [await linkedMember(world, 1), await linkedMember(world, 2)];
  holder.addRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(1));

  const other = world.discord.addGuild({ name: 'Elsewhere' });
  await makeGroup(other.owner, 'Clan');
  const abroad = other.addMember('player1', { user: holder });
  abroad.addRole(other.addRole('Clan'));
  abroad.leave();
  marker.addRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(1, 2));
});
