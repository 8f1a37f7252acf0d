import { expect, it } from 'vitest';
import { countriesOf } from '../../src/players/country.ts';
import { addStaff, ban, look } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';

/** The RIPE NCC's own block. Nothing connects to it. */
const DUTCH = '193.0.6.139';

it('knows IPv4, IPv6 and ranges, and gives a private address no country', async () => {
  const known = [DUTCH, '193.0.0.0/21', '2001:67c:2e8::1'];
  const countries = await countriesOf([...known, '192.168.1.5', 'fd00::1']);
  expect([...countries]).toEqual(known.map((address) => [address, { code: 'NL', name: 'Netherlands' }]));
});

it('shows the country beside an address, only to those who may see addresses', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.join({ name: 'Daan', steam: steamId(1), ip: DUTCH });
  await look(world, 'Navezgane');
  const player = steamId(1);
  expect((await world.moderator.run('player show', { player })).plain).toContain(
    `${DUTCH}\` (Netherlands, NL)`,
  );
  expect((await ban(world, DUTCH)).plain).toContain('(Netherlands)');
  const { body } = await (await apiClient(world, 'moderator')).get(`/players/${player}`);
  expect(body.addresses).toMatchObject([{ address: DUTCH, country: { code: 'NL' } }]);

  const [viewer, key] = [await addStaff(world, 'viewer'), await apiClient(world, 'viewer')];
  const replies = [await viewer.run('player show', { player }), await viewer.run('bans')];
  for (const { text } of [...replies, await key.get(`/players/${player}`), await key.get('/bans')])
    expect(text).not.toMatch(/Netherlands|"NL"/);
});
