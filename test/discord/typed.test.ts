import { expect, it } from 'vitest';
import { registry } from '../../commands/index.ts';
import { runnable } from '../../src/discord/command.ts';
import { readOptions } from '../../src/discord/interactions/typed.ts';
import { ban, fillIn, hoursUntil, storedBans } from '../bans/helpers.ts';
import { join } from '../linking/helpers.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { actorOf, remoteList } from '../whitelist/helpers.ts';

it('reads every label of every autocomplete as its value', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad('A server with a very long name 1');
  const names = [
    'Bob',
    `Bo ${'long '.repeat(18)}x`,
    `${steamId(9)}, Bo`,
    `Bo · offline · ${steamId(9)}`,
    'Bo\u200b  b',
  ];
  for (const [n, name] of names.entries()) squad.join({ name, steam: steamId(n + 1) });
  await join(world, squad, { name: 'Last', steam: steamId(8) });
  await world.guild.addMember('bonnie').run('link', { id: steamId(20) });
  for (const reason of [
    'Teamkilling',
    'Teamkilling (again)',
    'x'.repeat(92),
    `${'y'.repeat(99)}1`,
    `${'y'.repeat(99)}2`,
  ]) {
    await owner.run('template set', { reason, ladder: '1d, 7d, permanent' });
  }
  await owner.run('group create', { name: 'VIP' });
  await owner.run('tag create', { name: 'All' });
  await owner.run('apikey create', { name: 'Site', level: 'viewer' });
  await owner.run('feed add', { name: 'Friends', url: (await remoteList(`${steamId(30)}:0 // x`)).url });
  const typist = { app: world.bot.app, actor: await actorOf(world, owner), nameOf: async () => undefined };

  for (const [name, command] of runnable(registry)) {
    for (const [option, { reader }] of Object.entries(command.options)) {
      if (!reader) continue;
      const offered = [];
      for (const typed of ['', 'bo', '6'])
        offered.push(...(await owner.autocomplete(name, { [option]: typed }, option)));
      expect(offered, `/${name} ${option} suggests something`).not.toEqual([]);
      for (const { name: label, value } of offered) {
        expect(await readOptions(typist, command, { [option]: label }), `/${name} ${label}`).toEqual({
          [option]: value,
        });
      }
    }
  }
});

it("bans for the ladder's step when the label is submitted, though the ladder has changed", async () => {
  const world = await startWorld();
  await world.owner.run('template set', { reason: "Don't teamkill", ladder: '2d, permanent' });
  await ban(world, 1, { reason: "Don't teamkill (1d, 7d, permanent)" });
  await ban(world, 2, { reason: 'Don’t  teamkill\u200b' });
  const [first, second] = await storedBans(world);
  expect(first?.reason).toBe("Don't teamkill");
  expect([first, second].map((each) => hoursUntil(world, each?.expiresAt))).toEqual([48, 48]);
});

it.each(['Spam (1d, 7d, permanent)', '1d spam', 'spam 1d'])(
  'asks before "%s" bans permanently',
  async (reason) => {
    const world = await startWorld();
    const question = await ban(world, 1, { reason });
    expect(await storedBans(world)).toEqual([]);
    await world.moderator.press(question, 'Ban for 1d');
    expect(hoursUntil(world, (await storedBans(world))[0]?.expiresAt)).toBe(24);
  },
);

it('ignores unseen marks in options, forms and REST, but not in a password', async () => {
  const world = await startWorld();
  await world.addSevenDays('Navezgane', { password: 'se\u00adcret' });
  expect((await world.owner.run('server test', { server: '\u200eNavez\u200bgane' })).plain).toContain('✅');

  const card = await ban(world, `7656\u200b${steamId(1).slice(4)}`, {
    duration: '\u202a1d\u202c',
    scope: '7dtd\ufeff',
  });
  await fillIn(world.moderator, card, 'Edit', {
    duration: '2\u2060d',
    reason: 'Griefing\u200b 👩🏽\u200d💻',
  });
  const api = await apiClient(world);
  await api.post('/bans', {
    identifierType: 'steam_id',
    identifierValue: steamId(2),
    reason: 'x',
    duration: '3d\u200b',
  });
  const stored = await storedBans(world);
  expect(stored[0]).toMatchObject({ identifierValue: steamId(1), reason: 'Griefing 👩🏽\u200d💻' });
  expect(stored.map(({ expiresAt }) => hoursUntil(world, expiresAt))).toEqual([48, 72]);
});

it('refuses a mistyped Steam ID, unless it is the id of a member', async () => {
  const world = await startWorld();
  const typo = '76651198000000001';
  expect((await ban(world, typo)).plain).toContain('looks like the Steam ID 76561198000000001');
  expect(await storedBans(world)).toEqual([]);

  const { orgId } = await actorOf(world, world.owner);
  await world.db
    .insertInto('players')
    .values({ orgId, discordId: typo, username: 'early', createdAt: world.clock.now() })
    .execute();
  await ban(world, typo);
  expect(await storedBans(world)).toMatchObject([{ identifierType: 'discord_id', identifierValue: typo }]);
});

it('keeps to the ladder of a template with a full stop after it, or stored with a raw mention', async () => {
  const world = await startWorld();
  const stored = `See <#${world.log.id}>`;
  for (const reason of ['Spam', 'Old']) await world.owner.run('template set', { reason, ladder: '1d' });
  await world.db.updateTable('templates').set({ reason: stored }).where('reason', '=', 'Old').execute();
  for (const [n, reason] of ['Spam.', stored, `${stored} (1d)`].entries())
    await ban(world, n + 1, { reason });
  expect((await storedBans(world)).map(({ expiresAt }) => hoursUntil(world, expiresAt))).toEqual([
    24, 24, 24,
  ]);
});

it('reaches a server whose name was stored with an unseen mark', async () => {
  const world = await startWorld();
  await world.addSquad('EU');
  await world.db
    .updateTable('servers')
    .set({ name: 'EU\u200b', scopes: ['EU\u200b', 'SQUAD'] })
    .execute();
  await ban(world, 1, { scope: 'EU\u200b' });
  expect(await storedBans(world)).toMatchObject([{ scope: 'EU\u200b' }]);
  expect((await world.owner.run('server urls', { server: 'eu' })).plain).toContain('bans.cfg');
});
