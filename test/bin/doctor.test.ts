import { PermissionFlagsBits as Can } from 'discord.js';
import { expect, it } from 'vitest';
import { permissionsIn } from '../../bin/doctor/permissions.ts';
import { freePort } from '../support/process.ts';
import { createSite, startCommunity } from './site.ts';

it('finds all well with the bot running or stopped, and then names each fault with its remedy', async () => {
  const site = await createSite();
  const port = await freePort();
  Object.assign(site.env, { HTTP_PORT: `${port}`, PUBLIC_URL: `http://127.0.0.1:${port}` });
  const { discord, log, seven, bot } = await startCommunity(site);

  const running = await site.run(['doctor']);
  expect(running.output).toMatch(/ok +Server Navezgane: The running bot is connected/);
  expect(running.output).toMatch(/ok +Log channel of Night Owls: The bot can post in #mod-log/);
  expect(running.output).toMatch(/ok +Port: The running bot answers.*\nok +PUBLIC_URL.*\n\nAll is well/);
  expect(running.code).toBe(0);

  const stranger = await (await createSite(null)).run(['doctor'], {
    HTTP_PORT: `${port}`,
    PUBLIC_URL: site.env.PUBLIC_URL,
  });
  expect(stranger.output).toMatch(
    /WRONG +Token: .*DISCORD_TOKEN[\s\S]*WRONG +Port: .*\nWRONG +PUBLIC_URL: .*another SECRET_KEY/,
  );

  await bot.terminate();
  const requestsBefore = discord.requests.length;
  const stopped = await site.run(['doctor']);
  expect(stopped.output).toMatch(/ok +Server Navezgane: It answers[\s\S]*ok +PUBLIC_URL/);
  expect(stopped.code).toBe(0);

  discord.membersIntent = false;
  log.botCanPost = false;
  await seven.down();
  const ill = await site.run(['doctor'], { PUBLIC_URL: discord.apiUrl.replace('/api', '/attachments') });
  expect(ill.output.split('\n').filter((line) => line.startsWith('WRONG'))).toEqual([
    expect.stringMatching(/Intent: .*turn it on/),
    expect.stringMatching(/Log channel.*give it Send Messages there/),
    expect.stringMatching(/Server Navezgane: .*\/server edit/),
    expect.stringMatching(/PUBLIC_URL: .*HTTP 404.*not as Gatehouse/),
  ]);
  expect(ill.code).toBe(1);

  const mixedUp = await site.run(['doctor'], { SECRET_KEY: 'ab'.repeat(32), DISCORD_TOKEN: 'not.the.token' });
  expect(mixedUp.output).toMatch(/WRONG +Key: The SECRET_KEY in use is not.*\nWRONG +Token: Discord refused/);
  expect(discord.logins).toBe(1);
  expect(discord.requests.slice(requestsBefore).filter((line) => !line.startsWith('GET'))).toEqual([]);
}, 180_000);

it('reports bad settings and an unreachable database as findings', async () => {
  const site = await createSite(null);
  expect(await site.run(['doctor'], { LOG_LEVEL: 'loud' })).toEqual({
    code: 1,
    output: expect.stringMatching(/^WRONG +Settings: LOG_LEVEL must be one of/),
  });
  const { output } = await site.run(['doctor'], {
    DATABASE_URL: `postgres://127.0.0.1:${await freePort()}/none`,
  });
  expect(output).toMatch(/WRONG +Database: .*cannot be reached[\s\S]*ok +Port/);
});

it.each([
  ['a role grants it', Can.SendMessages, [], true],
  ['@everyone is denied it', Can.SendMessages, [['guild', 'deny']], false],
  [
    "a role's overwrite beats @everyone's",
    0n,
    [
      ['a', 'allow'],
      ['guild', 'deny'],
    ],
    true,
  ],
  [
    'among roles, allowing wins',
    0n,
    [
      ['a', 'allow'],
      ['b', 'deny'],
    ],
    true,
  ],
  [
    "the member's own beats a role's",
    0n,
    [
      ['bot', 'deny'],
      ['a', 'allow'],
    ],
    false,
  ],
  ["another role's does not count", 0n, [['other', 'allow']], false],
  ['an administrator ignores overwrites', Can.Administrator, [['bot', 'deny']], true],
])('works out Send Messages when %s', (_name, granted, given, can) => {
  const overwrites = given.map(([id, kind]) => ({
    id,
    type: 0,
    allow: '0',
    deny: '0',
    [kind]: `${Can.SendMessages}`,
  }));
  const holder = { guildId: 'guild', userId: 'bot', roleIds: ['a', 'b'] };
  const held = permissionsIn(overwrites, [{ id: 'a', permissions: `${granted}` }], holder);
  expect((held & Can.SendMessages) !== 0n).toBe(can);
});
