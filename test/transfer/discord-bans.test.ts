import { expect, it } from 'vitest';
import { addStaff, ban } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { addCommunity, bansOf, preview } from './support.ts';

it.each(['json', 'csv'])(
  'keeps a Discord ban in a %s export, previews it, and lifts it on undo',
  async (format) => {
    const world = await startWorld();
    const [robin, sam] = [world.guild.addMember('robin'), world.guild.addMember('sam')];
    await ban(world, robin.mention, { discord: true });
    await ban(world, sam.mention);
    const file = (await (await apiClient(world)).get(`/export?what=bans&format=${format}`)).text;

    const { guild, owner } = await addCommunity(world);
    const shown = await preview(owner, file);
    expect(shown.plain).toContain('1 ban will also ban from this Discord');
    const done = await owner.press(shown, 'Confirm');
    await expect.poll(() => [...guild.bans.keys()]).toEqual([robin.id]);
    await owner.press(await owner.press(done, 'Undo'), 'Confirm');
    await expect.poll(() => guild.bans.size).toBe(0);
  },
);

it('imports no Discord ban on a peer, on a game id or with a shadow ban', async () => {
  const world = await startWorld();
  const [manager, peer] = [await addStaff(world, 'manager'), await addStaff(world, 'manager', 'peer')];
  const row = {
    identifierType: 'discord_id',
    discord: true,
    status: 'active',
    bannedAt: '2024-01-01T00:00:00Z',
    expiresAt: null,
  };
  const bans = [
    { ...row, identifierValue: peer.id },
    { ...row, identifierType: 'steam_id', identifierValue: steamId(1) },
    { ...row, identifierValue: world.guild.addMember('robin').id, shadow: true },
  ];
  const shown = await preview(manager, JSON.stringify({ format: 'gatehouse', version: 1, bans }, null, 1));
  expect(shown.plain).toMatch(/nothing new.*3 problems/s);
  expect(await bansOf(world)).toEqual([]);
});
