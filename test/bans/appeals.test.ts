import { expect, it } from 'vitest';
import { DAY, startWorld } from '../support/harness.ts';
import {
  addLinked,
  addStaff,
  auditActions,
  ban,
  delivered,
  fillIn,
  hoursUntil,
  listed,
  logged,
  storedBans,
} from './helpers.ts';

async function appealed(options = {}, appeal = 'It was my brother') {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  const reply = await ban(world, robin.mention, options);
  await expect.poll(() => reply.plain).toMatch(/^(?![\s\S]*pending)[\s\S]*told by DM/);
  await delivered(world);
  const receipt = await fillIn(robin, robin.dms[0], 'Appeal', { appeal });
  return { world, robin, receipt, posted: await logged(world, /\*\*Appeal\*\*/) };
}

it('lifts the ban on approval, and tells the player once', async () => {
  const { world, robin, posted } = await appealed();
  const seven = await world.addSevenDays();
  await expect.poll(() => seven.activeBans()).toEqual([listed(1)]);
  expect(posted?.buttons).toEqual(['Approve', 'Reduce', 'Reject', 'Open #1']);
  expect((await robin.run('appeal')).plain).toContain('already waiting');
  expect((await robin.press(posted, 'Approve')).plain).toContain('moderator level');
  await world.restart();

  await fillIn(world.moderator, posted, 'Approve', { reason: 'We believe you' });
  expect(posted?.plain).toMatch(/It was my brother[\s\S]*Approved by .*We believe you/);
  expect(posted?.buttons).toEqual(['Open #1']);
  await expect.poll(() => seven.activeBans()).toEqual([]);
  await delivered(world);
  expect(robin.dms.slice(1).map(({ plain }) => plain)).toEqual([
    expect.stringMatching(/approved[\s\S]*We believe you[\s\S]*was lifted/),
  ]);
});

it("takes an appeal only for one's own ban, one at a time, and asks which of two", async () => {
  const world = await startWorld();
  const [robin, sam] = [await addLinked(world, 'robin', 1), await addLinked(world, 'sam', 2)];
  await ban(world, 1);
  await ban(world, 1, { scope: 'squad' });
  await delivered(world);
  expect((await sam.run('appeal')).plain).toContain('no active ban');

  const asked = await robin.run('appeal');
  expect(asked.buttons).toEqual(['Appeal #2', 'Appeal #1']);
  expect((await sam.press(asked, 'Appeal #1')).plain).toContain('is not yours');
  const forms = [await robin.press(asked, 'Appeal #1'), await robin.press(asked, 'Appeal #1')];
  const replies = await Promise.all(forms.map((form) => robin.submit(form, { appeal: 'Sorry' })));
  expect(replies.filter(({ plain }) => plain.includes('already waiting'))).toHaveLength(1);

  const { id: _id, ...row } = await world.db.selectFrom('appeals').selectAll().executeTakeFirstOrThrow();
  await expect(world.db.insertInto('appeals').values(row).execute()).rejects.toThrow('appeals_one_pending');
});

it('gives one decision when two moderators answer at once', async () => {
  const { world, posted } = await appealed();
  const other = await addStaff(world, 'moderator', 'other');
  const [approve, reject] = [
    await world.moderator.press(posted, 'Approve'),
    await other.press(posted, 'Reject'),
  ];

  const replies = await Promise.all([
    world.moderator.submit(approve, { reason: 'Yes' }),
    other.submit(reject, { reason: 'No' }),
  ]);
  expect(replies.filter(({ text }) => /already \w+ by <@/.test(text))).toHaveLength(1);
  const [, decision, ...more] = await auditActions(world, 'appeal');
  expect(more).toEqual([]);
  expect(await storedBans(world)).toMatchObject([
    { status: decision === 'appeal_approved' ? 'lifted' : 'active' },
  ]);
});

it('reduces a ban only to a shorter one, and tells whoever appealed', async () => {
  const { world, robin, posted } = await appealed({ duration: '10d' });
  const longer = await fillIn(world.moderator, posted, 'Reduce', {
    duration: '11d',
    reason: 'First offence',
  });
  expect(longer.plain).toContain('end sooner');

  await fillIn(world.moderator, longer, 'Try again', { duration: '2d' });
  expect(hoursUntil(world, (await storedBans(world))[0]?.expiresAt)).toBe(48);
  await expect.poll(() => robin.dms.at(-1)?.plain).toMatch(/reduced[\s\S]*First offence[\s\S]*until/);
  expect((await world.moderator.run('appeals', { status: 'reduced' })).plain).toContain('Reduced by');
});

it('takes an appeal from a DM after a guild ban, and makes a rejected player wait', async () => {
  const { world, robin, receipt, posted } = await appealed({ discord: true });
  expect(world.guild.members.has(robin.id)).toBe(false);
  expect(receipt.plain).toContain('press Appeal again');

  await fillIn(world.moderator, posted, 'Reject', { reason: 'The clip is clear' });
  await logged(world, /rejected the appeal[\s\S]*The clip is clear/);
  await logged(world, /did not reach/);
  await world.advance(6 * DAY);
  expect((await robin.press(robin.dms[0], 'Appeal')).plain).toMatch(
    /rejected: "The clip is clear".*again from/,
  );
  await world.advance(DAY);
  expect((await robin.press(robin.dms[0], 'Appeal')).modal?.title).toBe('Appeal ban #1');
});

it('closes a pending appeal when its ban ends', async () => {
  const { world, robin, posted } = await appealed({ duration: '1d' });
  const list = await world.moderator.run('appeals');
  expect((await world.moderator.select(list, 'Against ban #1')).buttons).toContain('Approve');

  await world.advance(DAY);
  expect((await world.moderator.run('appeals')).plain).toBe('There are no pending appeals.');
  expect((await world.moderator.press(posted, 'Approve')).plain).toContain('already closed');
  expect((await robin.press(robin.dms[0], 'Appeal')).plain).toContain('has ended');
});

it('shows staff all of an appeal of many lines', async () => {
  const { posted } = await appealed({}, `${'Please\n'.repeat(100)}The end`);
  expect(posted?.plain.match(/Please/g)).toHaveLength(100);
  expect(posted?.plain).toContain('The end');
});
