import { expect, it } from 'vitest';
import { join } from '../linking/helpers.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { addLinked, ban, delivered, storedBans } from './helpers.ts';

it('shows mentions as names on the card, in the DM, the kick and the list, and pings nobody', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const sam = await addLinked(world, 'sam', 1);
  await join(world, squad, { name: 'Sam', steam: steamId(1) });
  const [wren, role] = [world.guild.addMember('wren'), world.guild.addRole('Admins')];
  const link = 'https://clips.example/watch?v=a_b_c';
  const reason = `Insulted ${wren.mention} and <@&${role.id}> <:rage:123456789012345678> at <t:1893456000:R>, see <#${world.log.id}> ${'and so on '.repeat(14)}${link}`;
  const card = await ban(world, sam.mention, { reason });
  await delivered(world);
  await expect.poll(() => squad.kicks).toHaveLength(1);

  const list = await world.moderator.run('bans');
  for (const text of [card.plain, sam.dms.at(-1)?.plain, JSON.stringify(squad.kicks), list.plain]) {
    expect(text).toContain('Insulted @wren and @Admins :rage: at 2030-01-01 00:00 UTC, see #mod-log');
    expect(text).toContain(link);
  }
  for (const { pings } of [card, ...world.log.messages])
    expect(pings).toEqual({ users: [], roles: [], everyone: false });
});

it('names the members that it knows in a reason sent over REST, and loses no other mention', async () => {
  const world = await startWorld();
  const wren = await addLinked(world, 'wren', 2);
  const reason = `Insulted ${wren.mention} and <@123456789012345678>`;
  await (await apiClient(world)).post('/bans', {
    identifierType: 'steam_id',
    identifierValue: steamId(1),
    reason,
  });
  expect(await storedBans(world)).toMatchObject([{ reason: 'Insulted @wren and <@123456789012345678>' }]);
});
