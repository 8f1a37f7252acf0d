import { expect, it } from 'vitest';
import { appealed, atTheDesk, signInAt } from './community.ts';

it('works through the queue with each of the three decisions, with the history beside each appeal', async () => {
  const { world, web } = await atTheDesk();
  const members = [];
  for (const n of [11, 12, 13]) members.push(await appealed(world, n, `Plea ${n}`));
  await world.owner.run('warn', { player: members[2].mention, reason: 'Language' });
  expect((await (await signInAt(world, 'viewer')).get('/app/appeals')).html).not.toContain('<form');

  let page = await web.get('/app/appeals');
  expect(page.text).toMatch(/Plea 13.*Their history.*Language.*Also waiting.*Plea 12.*Plea 11/);
  page = await page.press('Approve', { reason: 'Fair' });
  page = await page.press('Reduce', { reason: 'Halved' });
  expect(page.text).toMatch(/Plea 12.*Halved.*Reducing must make the ban end sooner/);
  page = await page.press('Reduce', { duration: '3d' });
  page = await page.press('Reject', { reason: 'No' });
  expect(page.text).toContain('The appeal against ban #1 was rejected. Waiting All No appeal is waiting');
  expect((await web.get('/app/appeals?status=all')).text).toMatch(/Approved.*Reduced.*Rejected/);
  await expect.poll(() => members[1].dms.at(-1)?.text).toContain('Halved');
});

it('names whoever decided an appeal first', async () => {
  const { world, web } = await atTheDesk();
  await appealed(world, 11, 'Sorry');
  const stale = await web.get('/app/appeals');
  await (await (await signInAt(world, 'manager')).get('/app/appeals')).press('Reject', { reason: 'No' });
  expect((await stale.press('Approve', { reason: 'Yes' })).text).toContain('already rejected by @manager');
});
