import { expect, it } from 'vitest';
import { startWorld } from '../support/harness.ts';

it('reports the servers of two communities that have the same names', async () => {
  const world = await startWorld({ env: { METRICS_TOKEN: 'for-prometheus' } });
  const twin = world.discord.addGuild({ name: world.guild.name });
  for (const { owner } of [world, twin]) await world.addSquad('Narva', { rcon: false, owner });

  const scraped = await fetch(`${world.url}/metrics`, {
    headers: { authorization: 'Bearer for-prometheus' },
  });
  expect((await scraped.text()).match(/^gatehouse_sync_waiting_entries\{/gm)).toHaveLength(2);
});
