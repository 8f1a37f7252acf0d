import { expect, it } from 'vitest';
import { apiClient } from '../../support/api.ts';
import type { SquadSim } from '../../support/games/squad.ts';
import { DAY, eosId, startWorld, steamId } from '../../support/harness.ts';

async function listed(squad: SquadSim) {
  await squad.changeMap();
  return [...squad.admins.keys()].sort();
}

it('runs a group from its making to its deletion, and the server follows', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const api = await apiClient(world);
  const made = await api.post('/groups', { name: 'Clan' });
  expect(made).toMatchObject({ status: 201, body: { permissions: ['reserve'], ownerId: world.owner.id } });
  expect((await api.post('/groups', { name: 'CLAN' })).status).toBe(409);
  const path = `/groups/${made.body.id}`;

  const edit = { name: 'Admins', note: 'Ours', slots: 2, scope: 'SQUAD', permissions: ['kick'] };
  expect((await api.patch('/groups/clan', edit)).body).toMatchObject(edit);
  expect((await api.patch(path, { permissions: ['kik'] })).body.error.field).toBe('permissions');
  await api.post(`${path}/members`, { player: steamId(1) });
  const timed = await api.post(`${path}/members`, { player: steamId(2), duration: '1d' });
  expect(timed).toMatchObject({ status: 201, body: { source: 'manual', state: 'seated', obstacle: null } });
  expect((await api.post(`${path}/members`, { player: steamId(3) })).body.error.message).toMatch(/full/);
  expect(await listed(squad)).toEqual([steamId(1), steamId(2)]);
  expect(squad.admins.get(steamId(1))).toEqual(['kick']);
  expect(await api.all(`${path}/members?limit=1`)).toHaveLength(2);

  await world.advance(2 * DAY);
  expect(await api.all('/groups')).toMatchObject([{ name: 'Admins', members: 1 }]);
  await api.patch(path, { active: false });
  expect(await listed(squad)).toEqual([]);
  await api.patch(path, { active: true });
  await api.post(`${path}/members`, { player: steamId(3) });
  expect((await api.delete(`${path}/members/${steamId(1)}`)).body).toEqual({ keptBy: [] });
  expect(await listed(squad)).toEqual([steamId(3)]);

  const moderator = `${path}/moderators/${world.moderator.id}`;
  expect((await api.put(moderator, { import: true })).body.error.code).toBe('confirmation_required');
  expect((await api.put(moderator, { import: true, confirm: true })).body.moderators).toEqual([
    { discordId: world.moderator.id, rights: ['import'] },
  ]);
  expect((await api.delete(moderator)).body.moderators).toEqual([]);
  const handed = await api.put(`${path}/owner`, { discordId: world.moderator.id, confirm: true });
  expect(handed.body.ownerId).toBe(world.moderator.id);

  expect((await api.delete(path)).status).toBe(200);
  expect(await listed(squad)).toEqual([]);
  expect((await api.get(path)).status).toBe(404);
});

it("links a role and a member's id, says why they are whitelisted, and takes both back", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const api = await apiClient(world);
  const role = world.guild.addRole('Supporter');
  const member = world.guild.addMember('robin');
  member.addRole(role);
  await api.post('/groups', { name: 'Supporters' });
  const player = `/players/${member.id}`;

  expect((await api.put(`/groups/supporters/roles/${role.id}`)).body.roleIds).toEqual([role.id]);
  expect((await api.post(`${player}/links`, { identifier: 'robin' })).body.error.field).toBe('identifier');
  const linked = await api.post(`${player}/links`, { identifier: steamId(1), verified: true });
  expect(linked.body.accounts).toMatchObject([{ ids: [{ value: steamId(1) }], verified: true }]);
  await expect.poll(() => listed(squad)).toEqual([steamId(1)]);
  await expect
    .poll(async () => (await api.get(`/players/${linked.body.id}`)).body.servers)
    .toMatchObject([{ verdict: 'whitelisted', groups: ['Supporters'] }]);
  expect(await api.all('/players?linked=true')).toMatchObject([{ discordId: member.id }]);

  expect((await api.delete(`${player}/links`)).body.ids).toEqual([{ type: 'steam_id', value: steamId(1) }]);
  expect(await listed(squad)).toEqual([]);
  await api.post(`${player}/links`, { identifier: steamId(2) });
  expect(await listed(squad)).toEqual([steamId(2)]);
  await api.delete(`/groups/supporters/roles/${role.id}`);
  expect(await listed(squad)).toEqual([]);
});

it('finds and notes a player, keeps their address from viewers, and forgets them', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const api = await apiClient(world);
  const viewer = await apiClient(world, 'viewer');
  const player = `/players/${steamId(1)}`;
  expect((await api.get(player)).status).toBe(404);
  seven.join({ name: 'Robin', steam: steamId(1), eos: eosId(1), ip: '203.0.113.7' });

  await expect.poll(() => viewer.all('/players?search=rob&online=true')).toHaveLength(1);
  expect((await api.patch(player, { note: 'Watch' })).body).toMatchObject({
    accounts: [{ name: 'Robin', note: 'Watch' }],
    addresses: [{ address: '203.0.113.7' }],
  });
  expect((await viewer.get(player)).body).toMatchObject({ addresses: null, alts: null });
  expect((await viewer.get('/players?search=203.0.113.7')).status).toBe(403);

  await api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(1) });
  expect((await api.delete(player)).body).toEqual({ activeBans: [1], unsyncedBans: [] });
  expect(await api.all('/players?search=rob')).toEqual([]);
});

it("serves a tag's groups as one list, which another group can follow", async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  for (const name of ['Clan', 'Guests']) await api.post('/groups', { name });
  await api.post('/groups/clan/members', { player: steamId(1) });
  const tag = (await api.post('/tags', { name: 'EU' })).body;
  const served = async (url: string) => (await fetch(url)).text();

  expect((await api.put(`/groups/clan/tags/${tag.id}`)).body.tags).toEqual([{ id: tag.id, name: 'EU' }]);
  await api.patch(`/tags/${tag.id}`, { name: 'Europe' });
  expect(await api.all('/tags')).toMatchObject([{ name: 'Europe', groups: [{ name: 'Clan' }] }]);
  expect(await served(tag.listUrl)).toContain(steamId(1));

  const followed = await api.post('/groups/guests/import', { url: tag.listUrl });
  expect(followed.body).toMatchObject({ added: 1, group: { importHost: new URL(world.url).host } });
  expect(followed.text).not.toContain(tag.id);
  expect(await served(followed.body.group.listUrl)).toContain(steamId(1));
  expect((await api.post('/groups/guests/import')).body).toMatchObject({ added: 0, removed: 0 });
  const missing = await api.post('/groups/guests/import', { remoteGroup: 'Nobody' });
  expect(missing.body.error.field).toBe('remoteGroup');
  expect((await api.delete('/groups/guests/import')).body).toMatchObject({ members: 0, importHost: null });

  await api.delete('/groups/clan/tags/europe');
  expect((await api.get('/tags/europe')).body.groups).toEqual([]);
  expect(await served(tag.listUrl)).not.toContain(steamId(1));
  await api.delete(`/tags/${tag.id}`);
  expect((await fetch(tag.listUrl)).status).toBe(404);
});
