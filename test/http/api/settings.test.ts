import { PermissionFlagsBits as Flags } from 'discord.js';
import { expect, it } from 'vitest';
import { addStaff, auditActions } from '../../bans/helpers.ts';
import { apiClient } from '../../support/api.ts';
import { startWorld } from '../../support/harness.ts';

it("changes settings, but takes no role with power and no other guild's channel", async () => {
  const world = await startWorld();
  const { guild } = world;
  const [role, mods] = [guild.addRole('Linked'), guild.addRole('Mods', { permissions: Flags.BanMembers })];
  const channel = guild.addChannel('new-log');
  const api = await apiClient(world);
  const wanted = {
    linkedRoleId: role.id,
    logChannelId: channel.id,
    discordBans: 'mirror',
    appealWaitDays: 3,
  };
  expect((await api.patch('/settings', wanted)).body).toMatchObject(wanted);

  const elsewhere = world.discord.addGuild({ name: 'Day Larks' }).general.id;
  for (const bad of [
    { bannedRoleId: mods.id },
    { linkedRoleId: channel.id },
    { logChannelId: elsewhere },
    { addressDays: -1 },
  ])
    expect((await api.patch('/settings', bad)).body.error).toMatchObject({
      code: 'invalid',
      field: Object.keys(bad)[0],
    });
  expect((await api.get('/settings')).body).toMatchObject({ ...wanted, bannedRoleId: null });
  expect((await api.patch('/settings', { linkedRoleId: null })).body.linkedRoleId).toBeNull();
});

it("names and removes staff, but no manager, even with the owner's key", async () => {
  const world = await startWorld();
  const [robin, manager, role] = [
    world.guild.addMember('robin'),
    await addStaff(world, 'manager'),
    world.guild.addRole('Mods'),
  ];
  const api = await apiClient(world);
  const put = async (id: string, kind: string, level: string) =>
    (await api.put(`/staff/${id}`, { kind, level })).status;
  expect(await put(robin.id, 'user', 'viewer')).toBe(200);
  expect(await put(role.id, 'role', 'moderator')).toBe(200);
  expect(await put(robin.id, 'user', 'manager')).toBe(403);
  expect(await put(manager.id, 'user', 'viewer')).toBe(403);
  expect((await api.delete(`/staff/${manager.id}`)).status).toBe(403);
  expect(await put(robin.id, 'role', 'viewer')).toBe(400);
  expect(await put(role.id, 'user', 'viewer')).toBe(400);
  expect(await put(world.guild.id, 'role', 'viewer')).toBe(409);

  expect((await api.delete(`/staff/${role.id}`)).body).toMatchObject({ kind: 'role', level: 'moderator' });
  expect((await api.delete(`/staff/${role.id}`)).status).toBe(404);
  expect((await api.all('/staff')).map(({ level }) => level).sort()).toEqual([
    'manager',
    'moderator',
    'viewer',
  ]);
});

it('keeps templates and the seeding rule, and asks what Discord would ask', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  expect((await api.post('/templates', { reason: 'Spam', ladder: ['7d', '1d'] })).status).toBe(409);
  await api.post('/templates', { reason: 'Spam', ladder: ['1d 12h'] });
  expect(await api.all('/templates')).toMatchObject([{ reason: 'Spam', ladder: ['1d 12h'] }]);
  await api.delete('/templates/spam');
  expect(await auditActions(world, 'template')).toEqual(['template_saved', 'template_deleted']);

  await api.post('/groups', { name: 'Admins' });
  await api.patch('/groups/admins', { permissions: ['kick'] });
  const rule = { group: 'Admins', below: 20, playtime: '2h', reward: '7d' };
  expect((await api.put('/seeding', rule)).body.error.code).toBe('confirmation_required');
  await api.put('/seeding', { ...rule, confirm: true });
  expect((await api.get('/seeding')).body.rule).toMatchObject({ groupName: 'Admins', minutesNeeded: 120 });
  await api.delete('/seeding');
  expect((await api.get('/seeding')).body.rule).toBeNull();
});
