import { expect, it } from 'vitest';
import { join, me, seen, show, tablesHolding } from '../linking/helpers.ts';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';

const player = (n: number, name: string, ip = `192.0.2.${n}`) => ({
  name,
  steam: steamId(n),
  eos: eosId(n),
  ip,
});

it('autocompletes by in-game name, those online first', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await join(world, squad, player(1, 'Hawk One'));
  await join(world, squad, player(2, 'Hawk Two'));
  await join(world, squad, player(3, 'Dove'));
  squad.leave('Hawk Two');
  await seen(world, 'Hawk Two', false);

  expect(await world.moderator.autocomplete('player show', { player: 'hAWK' }, 'player')).toMatchObject([
    { name: `Hawk One · online on Narva · ${steamId(1)}`, value: steamId(1) },
    { name: `Hawk Two · offline · ${steamId(2)}`, value: steamId(2) },
  ]);
  expect(
    await world.guild.addMember('wren').autocomplete('player show', { player: 'hawk' }, 'player'),
  ).toEqual([]);
  expect(await show(world.moderator, 'name:hawk two')).toMatch(/last seen <t:\d+:R> on Narva/);
});

it('shows addresses and possible alts to moderators only, and forgets them after 90 days', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const viewer = world.guild.addMember('viewer');
  await world.owner.run('staff set', { level: 'viewer', user: viewer });
  await join(world, seven, player(1, 'Hawk'));
  await join(world, seven, player(2, 'Twin', '192.0.2.1'));
  await join(world, seven, player(3, 'Dove'));

  const card = await show(world.moderator, steamId(1));
  expect(card).toContain('Seen at `192.0.2.1`');
  expect(card).toContain(`Possible alts: **Twin** \`${steamId(2)}\`\n`);
  expect(await show(viewer, steamId(1))).toContain('Hawk');
  expect(await show(viewer, steamId(1))).not.toMatch(/192\.0\.2|Twin/);
  expect((await world.moderator.run('player list', { search: '192.0.2.0/31' })).plain).toMatch(
    /^.*Twin.*\n.*Hawk.*$/,
  );
  expect((await viewer.run('player list', { search: '192.0.2.1' })).plain).toContain('moderator level');

  for (const name of ['Hawk', 'Twin', 'Dove']) seven.leave(name);
  await seen(world, 'Dove', false);
  await world.advance(89 * DAY);
  expect(await tablesHolding(world, ['192.0.2.'])).toEqual(['addresses: 192.0.2.']);
  await world.advance(2 * DAY);
  expect(await tablesHolding(world, ['192.0.2.'])).toEqual([]);
  expect(await show(world.moderator, steamId(1))).not.toContain('Twin');
});

it('pages through the whole ban history, even of an id that was never seen', async () => {
  const world = await startWorld();
  for (let n = 1; n <= 7; n++) {
    await world.owner.run('ban', { player: steamId(1), reason: `Offence ${n}` });
    if (n < 7) await world.owner.run('unban', { player: steamId(1) });
  }
  const first = await world.moderator.run('player show', { player: steamId(1) });
  expect(first.plain).toContain('never linked or seen here');
  expect(first.plain.match(/(active|lifted): Offence \d/g)).toEqual([
    'active: Offence 7',
    ...[6, 5, 4, 3].map((n) => `lifted: Offence ${n}`),
  ]);
  expect((await world.moderator.press(first, 'Next')).plain.match(/Offence \d/g)).toEqual([
    'Offence 2',
    'Offence 1',
  ]);
});

it('lists, searches and opens players, a page at a time', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  for (let n = 1; n <= 11; n++) squad.join(player(n, `Hawk ${n}`));
  await seen(world, 'Hawk 11');
  await world.guild.addMember('robin').run('link', { id: steamId(20) });
  const list = (options = {}) => world.moderator.run('player list', options);

  const first = await list({ online: true });
  const names = (text: string) => text.match(/Hawk \d+/g) ?? [];
  const onFirst = names(first.plain);
  expect(onFirst).toHaveLength(10);
  expect(new Set([...onFirst, ...names((await world.moderator.press(first, 'Next')).plain)]).size).toBe(11);
  expect(names((await list({ search: eosId(3) })).plain)).toEqual(['Hawk 3']);
  expect((await list({ search: '%' })).plain).toContain('No players match');
  expect((await list({ search: 'ROB' })).plain).toContain(steamId(20));

  const linked = await list({ linked: true });
  expect(linked.plain.split('\n')).toEqual([expect.stringContaining(steamId(20))]);
  const { id } = await world.db
    .selectFrom('players')
    .select('id')
    .where('username', '=', 'robin')
    .executeTakeFirstOrThrow();
  expect((await world.moderator.select(linked, [id])).plain).toContain('(robin)');

  const other = world.discord.addGuild({ name: 'Early Birds' });
  await expect.poll(() => show(other.owner, id)).toContain('There is no such player');
});

it('keeps a note on a game id with the account, and one on a member with the member', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const robin = world.guild.addMember('robin');
  await moderator.run('player note', { player: steamId(1), note: 'Warned once' });
  await moderator.run('player note', { player: robin.mention, note: 'Runs a clan' });
  await robin.run('link', { id: steamId(1) });
  expect(await show(moderator, robin.mention)).toMatch(/Runs a clan[\s\S]*Warned once/);
  expect(await me(robin)).not.toMatch(/Runs a clan|Warned once/);

  await robin.run('unlink');
  expect((await show(moderator, steamId(1))).match(/^> .*/gm)).toEqual(['> Warned once']);
  const form = await moderator.run('player note', { player: robin.mention });
  expect(JSON.stringify(form.modal)).toContain('Runs a clan');
  await moderator.submit(form, { note: '' });
  expect(await show(moderator, robin.mention)).not.toContain('Runs a clan');
  expect(
    (await moderator.run('player note', { player: steamId(1), note: 'x'.repeat(1_001) })).plain,
  ).toContain('Shorten it');
});

it('lets a manager link a second account, move one after confirming, and unlink one', async () => {
  const world = await startWorld();
  const { owner } = world;
  const [robin, wren] = [world.guild.addMember('robin'), world.guild.addMember('wren')];
  await robin.run('link', { id: steamId(1) });
  await wren.run('link', { id: steamId(2) });

  const asked = await owner.run('player link', { user: robin, id: steamId(2), verified: true });
  expect(asked.plain).toContain('will be taken from wren, who claimed it');
  expect(await me(wren)).toContain(steamId(2));
  await owner.press(asked, 'Confirm');
  expect(await me(robin)).toContain(`\`${steamId(1)}\` (not verified)`);
  expect(await me(robin)).toContain(`\`${steamId(2)}\` (verified)`);
  expect(await me(wren)).not.toContain(steamId(2));

  await owner.run('player unlink', { player: steamId(1) });
  expect((await me(robin)).match(/\d{17}/g)).toEqual([steamId(2)]);
  await owner.run('player unlink', { player: robin.mention });
  expect((await owner.run('player unlink', { player: robin.mention })).plain).toContain('no link to remove');
});

it('refuses each /player command below its level', async () => {
  const world = await startWorld();
  const [member, viewer] = [world.guild.addMember('robin'), world.guild.addMember('viewer')];
  await world.owner.run('staff set', { level: 'viewer', user: viewer });
  const named = { player: steamId(1) };
  for (const [who, command, options, level] of [
    [member, 'show', named, 'viewer'],
    [member, 'list', {}, 'viewer'],
    [viewer, 'note', named, 'moderator'],
    [viewer, 'note', { ...named, note: 'Hello' }, 'moderator'],
    [world.moderator, 'link', { user: member, id: steamId(1) }, 'manager'],
    [world.moderator, 'unlink', named, 'manager'],
    [world.moderator, 'forget', named, 'manager'],
  ] as const)
    expect((await who.run(`player ${command}`, options)).plain, command).toContain(
      `You need the ${level} level`,
    );
});
