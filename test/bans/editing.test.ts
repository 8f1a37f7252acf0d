import { expect, it } from 'vitest';
import { startWorld, steamId } from '../support/harness.ts';
import {
  addLinked,
  auditActions,
  ban,
  delivered,
  fillIn,
  hoursUntil,
  listed,
  logged,
  storedBans,
} from './helpers.ts';

it('edits, resyncs, shows the history of and lifts a ban from its buttons after a restart', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const seven = await world.addSevenDays();
  const robin = await addLinked(world, 'robin', 1);
  const card = await ban(world, 1);
  await world.restart();

  const evidence = 'https://clips.example/a_(b)\nhttps://clips.example/2';
  const edited = await fillIn(moderator, card, 'Edit', {
    reason: 'Aimbot',
    duration: '2d',
    note: 'Seen live',
    evidence,
  });
  await expect.poll(() => edited.plain).toContain('Navezgane**: synced');
  expect(edited.text).toContain(
    'Staff note: Seen live\nEvidence: <https://clips.example/a_(b)> <https://clips.example/2>',
  );
  expect(hoursUntil(world, seven.bans.get(listed(1))?.until)).toBe(48);
  expect(seven.bans.get(listed(1))?.reason).toContain('Aimbot');
  await expect.poll(() => robin.dms.at(-1)?.plain).toMatch(/was changed[\s\S]*Aimbot/);

  seven.bans.clear();
  await moderator.press(card, 'Resync');
  await expect.poll(() => seven.activeBans()).toEqual([listed(1)]);

  await fillIn(moderator, card, 'Unban', { reason: 'Cleared' });
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect((await moderator.press(card, 'History')).plain).toMatch(
    /unbanned[\s\S]*Cleared[\s\S]*asked for a resync[\s\S]*changed ban[\s\S]*Aimbot.*before.*Cheating[\s\S]*> banned/,
  );
  for (const label of ['Edit', 'Unban'])
    expect((await moderator.press(card, label)).plain).toContain('lifted already');
});

it("leaves a colleague's change alone while a modal or a question is open, and asks before replacing it", async () => {
  const world = await startWorld();
  const { moderator, owner } = world;
  const card = await ban(world, 1);
  const [first, second] = [await moderator.press(card, 'Edit'), await moderator.press(card, 'Edit')];
  await fillIn(owner, await owner.press(await logged(world, /Cheating/), 'Open'), 'Edit', {
    reason: 'Aimbot',
  });
  await moderator.submit(first, { note: 'Mine' });
  expect(await storedBans(world)).toMatchObject([{ reason: 'Aimbot', note: 'Mine' }]);
  const clash = await moderator.submit(second, { reason: 'Wallhack' });
  expect(clash.plain).toMatch(/Someone changed this .* Aimbot/);
  await fillIn(moderator, clash, 'Try again');
  expect(await storedBans(world)).toMatchObject([{ reason: 'Wallhack', note: 'Mine' }]);

  const offer = await ban(world, 1, { duration: '1d' });
  await owner.press(await owner.run('ban', { player: steamId(1), reason: 'Worse' }), 'Confirm');
  const again = await moderator.press(offer, 'Confirm');
  expect(again.plain).toMatch(/Already banned.*#2/);
  expect((await moderator.press(again, 'Confirm')).plain).toContain('replaces #2');

  const modal = await moderator.run('player note', { player: steamId(1) });
  await owner.run('player note', { player: steamId(1), note: 'Theirs' });
  expect((await moderator.submit(modal, { note: 'Mine' })).plain).toMatch(/Someone changed this .* Theirs/);
});

it('keeps what was typed after a mistake, and tells the player nothing of a note', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  const card = await ban(world, 1, { duration: '3d' });

  const mistake = await fillIn(world.moderator, card, 'Edit', { note: 'Long story', evidence: 'ask me' });
  expect(mistake.plain).toContain('"ask" is not a link');
  await fillIn(world.moderator, mistake, 'Try again', { evidence: '' });
  await delivered(world);
  const [stored] = await storedBans(world);
  expect([stored?.note, hoursUntil(world, stored?.expiresAt), robin.dms.length]).toEqual([
    'Long story',
    72,
    1,
  ]);
});

it("leaves the reason and length of a feed's ban to the feed, and takes a note on it", async () => {
  const world = await startWorld();
  const card = await ban(world, 1);
  await world.db.updateTable('orgBans').set({ feedId: crypto.randomUUID(), feedName: 'Allies' }).execute();

  expect((await fillIn(world.moderator, card, 'Edit', { duration: '1d' })).plain).toContain('feed "Allies"');
  await fillIn(world.moderator, card, 'Edit', { note: 'Seen here too' });
  expect(await storedBans(world)).toMatchObject([{ expiresAt: null, note: 'Seen here too' }]);
});

it('checks the level again at every button, and at a modal that was already open', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const card = await ban(world, 1);
  const duplicate = await ban(world, 1);
  const open = [await moderator.press(card, 'Edit'), await moderator.press(card, 'Unban')];
  await world.owner.run('staff remove', { user: moderator });

  for (const label of card.buttons)
    expect((await moderator.press(card, label)).plain).toMatch(/You need the \w+ level/);
  for (const form of open)
    expect((await moderator.submit(form, { reason: 'x' })).plain).toContain('moderator level');
  expect((await world.owner.press(duplicate, 'Confirm')).plain).toContain('for the person who ran');
  expect((await moderator.press(duplicate, 'Confirm')).plain).toContain('moderator level');
  expect(await auditActions(world, 'ban')).toEqual(['ban_created']);
});

it('replaces a ban after a restart, keeping the old one in the history and its note on the new one', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1, { note: 'Two witnesses' });
  const duplicate = await ban(world, 1, { reason: 'Glitching', duration: '1d' });
  await world.restart();

  await world.moderator.press(duplicate, 'Confirm');
  expect(duplicate.plain).toMatch(/Glitching[\s\S]*replaces #1[\s\S]*Two witnesses/);
  await expect.poll(() => hoursUntil(world, seven.bans.get(listed(1))?.until)).toBe(24);
  expect((await world.moderator.press(duplicate, 'History')).plain).toMatch(
    /other bans[\s\S]*#1 Cheating[\s\S]*Replaced/,
  );
  await logged(world, /#2, in place of #1/);
  expect(world.log.texts.join()).not.toContain('unbanned');
});
