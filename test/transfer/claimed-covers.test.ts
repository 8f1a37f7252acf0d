import { expect, it } from 'vitest';
import { ban } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { addCommunity, importFile } from './support.ts';

it('carries through a JSON export which ids a ban covers only by a claim, and which it leaves out', async () => {
  const world = await startWorld();
  const troll = world.guild.addMember('troll');
  for (const id of [steamId(1), eosId(2)]) await troll.run('link', { id });
  const card = await world.moderator.press(await ban(world, troll.mention), 'Confirm');
  await world.moderator.press(await world.moderator.select(card, `eos_id:${eosId(2)}`), 'Confirm');
  const file = await (await apiClient(world)).get('/export?what=bans&format=json');

  const { owner } = await addCommunity(world);
  await importFile(owner, file.text);

  const [imported] = await (await apiClient(world, 'viewer', owner)).all('/bans');
  expect(imported).toMatchObject({
    covers: [{ value: steamId(1), claimed: true }],
    leftOut: [{ value: eosId(2) }],
  });
});
