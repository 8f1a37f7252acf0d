import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { steamId } from '../../support/games/ids.ts';
import { steam } from '../harness.ts';
import { connected } from './harness.ts';

it.each([
  ['oxide', 'oxide.usergroup'],
  ['carbon', 'c.usergroup'],
] as const)("leaves %s's VIP group as it is", async (loader, command) => {
  const { sim, bans, skips } = await connected({ loader });
  sim.console(`${command} add ${steamId(1)} vip`);
  await skips.add([steam(2)]);
  await skips.remove([steam(1)]);
  await bans.applyBan({ id: steam(1), until: null, reason: 'Cheating' });
  expect([...(sim.groups.get('vip') ?? [])]).toEqual([steamId(1)]);
});

it("neither lists nor lifts a ban of the server's Centralized Banning", async () => {
  const { sim, bans } = await connected();
  const ban = JSON.stringify({ steamId: steamId(1), reason: 'Elsewhere', expiryDate: 0 });
  const service = createServer((_request, response) => response.end(ban)).listen(0, '127.0.0.1');
  onTestFinished(() => void service.close());
  await once(service, 'listening');
  sim.centralBans.endpoint = `http://127.0.0.1:${(service.address() as AddressInfo).port}/bans`;
  await bans.removeBan(steam(1));
  expect(await bans.list()).toEqual([]);
  expect(await sim.centralBans.refusalOf(sim.person(1))).toBe('You are banned from this server (Elsewhere)');
});

it('reads a reply that comes after the log lines of plugins', async () => {
  const { sim, bans } = await connected();
  sim.banInGame(sim.person(1), 'Cheating');
  sim.intercept = (command) =>
    command === 'bans' ? ['[Logger] bans was run', '[]', sim.console('bans') ?? '', ''] : undefined;
  expect(await bans.list()).toMatchObject([{ id: steam(1) }]);
});
