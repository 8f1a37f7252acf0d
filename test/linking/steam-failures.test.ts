import { expect, it } from 'vitest';
import { HOUR, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { signInLink, startWorldWithSteam } from './helpers.ts';

const steamWarnings = (world: World) =>
  world.logs.filter(({ msg }) => msg.startsWith('Steam failed')).map((line) => JSON.stringify(line));

it("never blames a profile address for Steam's failure, and logs what Steam said", async () => {
  const { world, steam } = await startWorldWithSteam();
  const robin = world.guild.addMember('robin');
  const link = async (name: string) =>
    (await robin.run('link', { id: `steamcommunity.com/id/${name}` })).plain;
  steam.profiles.set('robin', steamId(1));
  for (const [fault, cause] of [
    ['no-data', 'Failed loading profile data'],
    ['forbidden', 'HTTP 403'],
    ['busy', 'HTTP 200'],
    ['reset', 'cause'],
  ] as const) {
    steam.fault = fault;
    expect(await link('robin')).toContain('Steam did not answer');
    expect(steamWarnings(world).at(-1)).toContain(cause);
  }

  steam.fault = undefined;
  expect(await link('nobody')).toContain('has no profile called');
  expect(await link('robin')).toContain(steamId(1));
  expect(steamWarnings(world)).toHaveLength(4);
});

it("never blames the member for a sign-in that Steam, or the bot's clock, spoiled", async () => {
  const { world, steam } = await startWorldWithSteam();
  const returnTo = `${await signInLink(world.guild.addMember('robin'))}/done`;
  const outcome = async (url: URL | string) => [(await fetch(url)).status, steamWarnings(world).at(-1)];

  steam.fault = 'forbidden';
  expect(await outcome(steam.answer(returnTo, steamId(1)))).toEqual([
    503,
    expect.stringContaining('HTTP 403'),
  ]);
  steam.fault = undefined;
  expect(await outcome(`${returnTo}?openid.mode=error&openid.error=Overloaded`)).toEqual([
    503,
    expect.stringContaining('Overloaded'),
  ]);
  steam.now = () => new Date(Date.now() + HOUR);
  expect(await outcome(steam.answer(returnTo, steamId(1)))).toEqual([503, expect.stringContaining('clock')]);
});
