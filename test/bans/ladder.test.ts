import { expect, it } from 'vitest';
import { ladderFault } from '../../src/bans/ladder.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { ban, delivered, fillIn, hoursUntil, storedBans } from './helpers.ts';

it.each(['1d, 7d, permanent', '1m, 1h, 1d', '5m, 30m, 1h', '30d, 1mo, 1y', '1d, 1d', '1min, 1y'])(
  'finds no fault with %s',
  (ladder) => {
    expect(ladderFault(ladder.split(', '))).toBeUndefined();
  },
);

it('asks whether an m in a ladder is months', async () => {
  const { owner } = await startWorld();
  const question = await owner.run('template set', { reason: 'TK', ladder: '30m, 1w, 1m, 3m, 1y' });
  expect(question.plain).toContain('months or minutes');
  expect((await owner.press(question, 'Months')).plain).toContain(
    '30m, then 1w, then 1mo, then 3mo, then 1y',
  );
});

it('saves a ladder that steps down only when told to, and goes on pointing it out', async () => {
  const world = await startWorld();
  const question = await world.owner.run('template set', { reason: 'TK', ladder: '7d, 1d' });
  expect((await world.owner.run('template list')).plain).toContain('no templates');
  await world.owner.press(question, 'Confirm');
  expect((await world.owner.run('template list')).plain).toContain('steps down: 1d is shorter than the 7d');
  expect((await ban(world, 1, { reason: 'TK' })).plain).toContain('steps down');
});

it("asks at the ban when a stored ladder's step may be months", async () => {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'TK', ladder: '1d' });
  await world.db
    .updateTable('templates')
    .set({ ladder: ['1d', '1m', '1y'] })
    .execute();
  await ban(world, 1, { reason: 'TK' });
  await world.moderator.run('unban', { player: steamId(1) });
  await world.moderator.press(await ban(world, 1, { reason: 'TK' }), 'Months');
  expect(hoursUntil(world, (await storedBans(world))[1]?.expiresAt)).toBeGreaterThanOrEqual(28 * 24);
});

it('finds a template despite a full stop, in the form and over REST', async () => {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'TK', ladder: 'warn, 1d, 7d' });
  const robin = world.guild.addMember('robin');
  const banInForm = async () =>
    world.moderator.submit(await world.moderator.contextMenu('Ban', robin), { reason: 'TK.' });
  expect((await banInForm()).plain).toContain('The template chose warn');
  await banInForm();
  const api = await apiClient(world);
  await api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(2), reason: 'tk.' });
  expect((await storedBans(world)).map(({ expiresAt }) => hoursUntil(world, expiresAt))).toEqual([24, 24]);
});

it("tells staff once when a program's ban takes a doubtful step as minutes", async () => {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'TK', ladder: '1d' });
  await world.db
    .updateTable('templates')
    .set({ ladder: ['1d', '1m', '1y'] })
    .execute();
  const api = await apiClient(world);
  const body = { identifierType: 'steam_id', identifierValue: steamId(1), reason: 'TK' };
  await api.post('/bans', body);
  await world.moderator.run('unban', { player: steamId(1) });
  expect((await api.post('/bans', body)).status).toBe(201);
  await delivered(world);
  const log = world.log.texts.join('\n');
  expect(log.match(/read as minutes/g)).toHaveLength(1);
  expect(log).toMatch(/Ban #2 .*TK.* 1m\. .*\n.*\/template set.*1mo for months/);
});

it('asks a person about a lone 6m, in a form too, while a program gets minutes', async () => {
  const world = await startWorld();
  const card = await world.moderator.press(await ban(world, 1, { duration: '6m' }), 'Minutes');
  await world.moderator.press(await fillIn(world.moderator, card, 'Edit', { duration: '3m' }), 'Months');
  const api = await apiClient(world);
  const body = { identifierType: 'steam_id', identifierValue: steamId(2), reason: 'x' };
  expect((await api.post('/bans', { ...body, duration: '1y 6m' })).status).toBe(400);
  expect((await api.post('/bans', { ...body, duration: '6m' })).status).toBe(201);
  const [edited, overRest] = (await storedBans(world)).map(({ expiresAt }) => hoursUntil(world, expiresAt));
  expect(edited).toBeGreaterThanOrEqual(89 * 24);
  expect(overRest).toBe(0);
});

it('adds +7d to the end of a ban', async () => {
  const world = await startWorld();
  await fillIn(world.moderator, await ban(world, 1, { duration: '10d' }), 'Edit', { duration: '+7d' });
  expect(hoursUntil(world, (await storedBans(world))[0]?.expiresAt)).toBe(17 * 24);
});
