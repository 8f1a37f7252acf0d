import { expect, it } from 'vitest';
import { apiClient } from '../support/api.ts';
import { DAY, startWorld, steamId } from '../support/harness.ts';
import { auditActions, ban, hoursUntil, logged, storedBans } from './helpers.ts';

async function startWithLadder() {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'Cheating', ladder: '1d, 7d, permanent' });
  const nextLength = async () => {
    await ban(world, 1);
    return hoursUntil(world, (await storedBans(world)).at(-1)?.expiresAt);
  };
  return { world, nextLength };
}

it('counts a ban that was lifted as a mistake on no ladder, and keeps it in the audit', async () => {
  const { world, nextLength } = await startWithLadder();
  for (const player of [steamId(1), '#2']) {
    expect(await nextLength()).toBe(24);
    expect((await world.moderator.run('unban', { player, mistake: true })).plain).toContain(
      'Marked as a mistake',
    );
  }
  expect(await nextLength()).toBe(24);
  expect((await world.moderator.run('audit', { action: 'unban' })).plain).toContain('marked as a mistake');
});

it('marks an ended ban by its button, and takes the mark off again', async () => {
  const { world, nextLength } = await startWithLadder();
  await nextLength();
  await world.advance(DAY);
  const card = await world.moderator.press(await logged(world, /has expired/), 'Open #1');
  const marked = await world.moderator.press(card, 'Mark as mistake');
  expect(marked.plain).toContain('Marked as a mistake');
  expect(await nextLength()).toBe(24);

  await world.moderator.run('unban', { player: steamId(1), mistake: true });
  await world.moderator.press(marked, 'Count it again');
  expect(await nextLength()).toBe(168);
  expect(await auditActions(world, 'ban_marked')).toEqual(['ban_marked_mistake']);
});

it('marks one by its number after it has ended', async () => {
  const { world, nextLength } = await startWithLadder();
  await nextLength();
  await world.moderator.run('unban', { player: '#1' });
  expect((await world.moderator.run('unban', { player: '#1', mistake: true })).plain).toContain(
    'Marked as a mistake',
  );
  expect(await nextLength()).toBe(24);
});

it('marks over REST, but not an active ban, nor one that was on the caller', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const body = { identifierType: 'discord_id', identifierValue: world.moderator.id };
  const { id } = (await api.post('/bans', body)).body;
  expect((await api.put(`/bans/${id}/mistake`)).status).toBe(409);
  expect((await api.delete(`/bans/${id}?mistake=true`)).body.mistake).toBe(true);
  expect((await api.delete(`/bans/${id}/mistake`)).body.mistake).toBe(false);

  const card = await world.moderator.press(await logged(world, /unbanned/), 'Open #1');
  expect((await world.moderator.press(card, 'Mark as mistake')).plain).toContain('was on you');
  expect((await api.put(`/bans/${id}/mistake`)).body.mistake).toBe(true);
});
