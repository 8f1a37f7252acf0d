import { expect, it } from 'vitest';
import { levelOf, mayAdd, runConfirmed } from '../access/helpers.ts';
import { addStaff, logged } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { MINUTE, startWorld } from '../support/harness.ts';

it('takes the level, keys and groups of someone who leaves, even if they come straight back', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  const api = await apiClient(world, 'manager', manager, 'Website');
  await manager.run('group create', { name: 'Clan' });
  manager.leave();
  const back = world.guild.addMember('manager', { user: manager });

  await logged(world, /has left[\s\S]*manager[\s\S]*Website[\s\S]*Clan/);
  expect((await api.get('/bans')).status).toBe(403);
  expect([await levelOf(back), await mayAdd(back, 'Clan')]).toEqual(['member', false]);
});

it('notices who left while the bot was off, and takes nothing for a failed look-up', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  const api = await apiClient(world, 'manager', manager);
  const lookUp = new RegExp(`GET /guilds/.*/members/${world.moderator.id}`);
  await world.restart(() => {
    manager.leave();
    world.discord.failNext({ match: lookUp, status: 403 });
  });
  await expect
    .poll(async () => {
      await world.advance(MINUTE);
      return (await api.get('/bans')).status;
    })
    .toBe(403);
  expect(await levelOf(world.moderator)).toBe('moderator');
});

it('goes with a guild that changes hands, and stops the old owner once they leave', async () => {
  const world = await startWorld();
  const heir = world.guild.addMember('heir');
  const api = await apiClient(world);
  world.guild.transferTo(heir);
  expect([await levelOf(heir), await levelOf(world.owner)]).toEqual(['owner', 'manager']);
  expect((await api.get('/bans')).status).toBe(200);

  world.owner.leave();
  await expect.poll(async () => (await api.get('/bans')).status).toBe(403);
  expect((await heir.run('org add-manager', { user: world.moderator })).plain).toContain('now a manager');
});

it("stays with an owner who was named, and falls to the guild's owner when they leave", async () => {
  const world = await startWorld();
  const [named, heir] = [await addStaff(world, 'manager'), world.guild.addMember('heir')];
  await runConfirmed(world.owner, 'org transfer', { user: named });
  world.guild.transferTo(heir);
  expect([await levelOf(heir), await levelOf(named)]).toEqual(['manager', 'owner']);

  named.leave();
  await expect.poll(() => levelOf(heir)).toBe('owner');
  expect((await heir.run('staff list')).text).not.toContain(named.id);
});
