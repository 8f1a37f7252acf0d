import { expect, it } from 'vitest';
import { applyRoles } from '../../../src/whitelist/groups/role-members.ts';
import type { Hold } from '../../support/discord/rest/faults.ts';
import { HOUR, MINUTE, startWorld } from '../../support/harness.ts';
import { linkedMember, listed, roleGroup, steamIds } from '../../whitelist/helpers.ts';

const FIRST_PAGE = /GET \/guilds\/\d+\/members\?.*after=0$/;
const LATER_PAGE = /GET \/guilds\/\d+\/members\?.*after=[1-9]/;

/** Player 1 has the role, and player 2 has not. */
async function community() {
  const world = await startWorld();
  const [holder, other] = [await linkedMember(world, 1), await linkedMember(world, 2)];
  const { url, role } = await roleGroup(world);
  holder.addRole(role);
  const list = () => listed(url);
  await expect.poll(list).toEqual(steamIds(1));
  const swap = () => {
    holder.removeRole(role);
    other.addRole(role);
  };
  return { world, holder, other, role, list, swap };
}

it('applies a role change that is replayed during a resume', async () => {
  const { world, list, swap } = await community();
  await world.discord.duringResume(swap);
  await expect.poll(list).toEqual(steamIds(2));
  expect(world.discord.logins).toBe(1);
});

it('finds a change that was lost before a new login', async () => {
  const { world, list, swap } = await community();
  await world.discord.duringNewLogin(swap);
  await expect.poll(list).toEqual(steamIds(2));
});

it('drops a member who left while the bot was off', async () => {
  const { world, holder, list } = await community();
  await world.restart(() => holder.leave());
  await expect.poll(list).toEqual([]);
});

it('grants but revokes nothing until a listing is complete', async () => {
  const { world, list, swap } = await community();
  let mend = () => {};
  await world.restart(() => {
    swap();
    mend = world.discord.failNext({ match: LATER_PAGE, status: 500, times: 1_000 });
  });
  await expect.poll(() => world.logs.some(({ msg }) => /nothing was revoked/.test(msg))).toBe(true);
  expect(await list()).toEqual(steamIds(1, 2));

  mend();
  await world.advance(5 * MINUTE);
  await expect.poll(list).toEqual(steamIds(2));
});

it('revokes nothing while the guild is unavailable, and catches up when it is back', async () => {
  const { world, list, other, role } = await community();
  world.guild.outage();
  other.addRole(role);
  await world.discord.connected();
  await world.advance(2 * HOUR);
  expect(await list()).toEqual(steamIds(1));

  world.guild.restore();
  await expect.poll(list).toEqual(steamIds(1, 2));
  expect(
    await world.db.selectFrom('audit').select('id').where('action', '=', 'member_removed').execute(),
  ).toEqual([]);
});

it('never lets an older page overwrite a newer event', async () => {
  const { world, role, list, swap } = await community();
  const marker = await linkedMember(world, 3);
  let page!: Hold;
  await world.restart(() => {
    marker.addRole(role);
    page = world.discord.hold(FIRST_PAGE);
  });
  await page.reached;
  swap();
  await expect.poll(list).toEqual(steamIds(2));

  page.release();
  await expect.poll(list).toContain(steamIds(3)[0]);
  expect(await list()).toEqual(steamIds(2, 3));
});

it('writes nothing when the roles are as they were', async () => {
  const { world, holder, other, role } = await community();
  const org = () => world.db.selectFrom('orgs').select(['id', 'revision']).executeTakeFirstOrThrow();
  const before = await org();
  const members = [
    { id: holder.id, username: holder.username, roleIds: [role.id] },
    { id: other.id, username: other.username, roleIds: [] },
    { id: world.moderator.id, username: 'mod', roleIds: [] },
  ];
  await applyRoles(world.bot.app, before.id, members);
  expect(await org()).toEqual(before);
  await applyRoles(world.bot.app, before.id, [{ id: holder.id, roleIds: [] }]);
  expect((await org()).revision).toBe(before.revision + 1);
});
