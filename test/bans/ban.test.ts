import { expect, it } from 'vitest';
import { DAY, eosId, HOUR, startWorld, steamId } from '../support/harness.ts';
import {
  addLinked,
  auditActions,
  ban,
  delivered,
  hoursUntil,
  listed,
  logged,
  served,
  storedBans,
} from './helpers.ts';

it('bans and unbans Steam, EOS, Xbox and PlayStation ids, and names the servers that cannot hold one', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const ids = [listed(1), `EOS_${eosId(2)}`, 'XBL_2535400000000003', 'PSN_4000000000000004'];

  for (const id of ids) {
    const reply = await ban(world, id);
    await expect.poll(() => reply.plain).toMatch(/Navezgane\*\*: synced/);
    expect(reply.ephemeral).toBe(true);
    expect(reply.plain.includes('**Narva** cannot enforce')).toBe(/^(XBL|PSN)/.test(id));
  }
  expect(seven.activeBans()).toEqual(ids.toSorted());
  await squad.changeMap();
  expect([...squad.bans]).toEqual([
    [steamId(1), 0],
    [eosId(2), 0],
  ]);

  for (const player of ids) await world.moderator.run('unban', { player, reason: 'Amnesty' });
  await expect.poll(() => seven.activeBans()).toEqual([]);
  await squad.changeMap();
  expect(squad.bans.size).toBe(0);
  const lifted = { status: 'lifted', liftedById: world.moderator.id, liftReason: 'Amnesty' };
  expect(await storedBans(world)).toMatchObject(ids.map(() => lifted));
});

it('ends a timed ban by itself, and tells the player at its start and its end', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const robin = await addLinked(world, 'robin', 1);

  const reply = await ban(world, 1, { duration: '1d12h', note: 'Third report this week' });
  await expect.poll(() => reply.plain).toMatch(/Navezgane\*\*: synced[\s\S]*told by DM/);
  expect(hoursUntil(world, seven.bans.get(listed(1))?.until)).toBe(36);
  expect(seven.bans.get(listed(1))?.reason).toMatch(/^Cheating \| Banned until .* UTC \| Appeal in Discord/);
  expect(robin.dms[0]?.plain).toMatch(/You are banned .*Night Owls.* until <t:\d+:f>[\s\S]*> Cheating/);
  expect(robin.dms[0]?.buttons).toEqual(['Appeal']);
  expect(robin.dms[0]?.plain).not.toMatch(new RegExp(`Third report|${world.moderator.id}`));

  await world.advance(DAY + 11 * HOUR);
  expect(await storedBans(world)).toMatchObject([{ status: 'active' }]);
  await world.advance(HOUR);
  await logged(world, /Ban #1 on .* has expired/);
  await expect.poll(() => robin.dms.at(-1)?.plain).toMatch(/Your ban #1 .* has ended/);
  expect(await served(squad.banListUrl)).not.toContain(steamId(1));
  expect(await auditActions(world, 'ban')).toEqual(['ban_created', 'ban_expired']);
});

it('tells the moderator of closed DMs, and does not try them again', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  robin.user.dmsClosed = true;

  const reply = await ban(world, robin.mention);
  await expect.poll(() => reply.plain).toContain('their DMs are closed');
  await logged(world, /DM about ban #1 did not reach/);
  await delivered(world);
  expect(world.discord.requests.filter((line) => line.includes(robin.user.dm.id))).toHaveLength(1);
});

it('shows the ban that exists for a duplicate, however it is spelt and however close together', async () => {
  const world = await startWorld();
  const replies = await Promise.all([ban(world, 1), ban(world, 'STEAM_0:1:19867136')]);
  expect(replies.filter(({ plain }) => plain.includes('Already banned'))).toHaveLength(1);

  const again = await ban(world, `https://steamcommunity.com/profiles/${steamId(1)}/`, { reason: 'Other' });
  expect(again.plain).toMatch(/Already banned.*#1[\s\S]*> Cheating[\s\S]*Nothing was changed/);
  expect(await storedBans(world)).toHaveLength(1);
});

it('says what is wrong with bad input, and bans nobody', async () => {
  const world = await startWorld();
  const cases: [Record<string, string | boolean>, RegExp][] = [
    [{ player: 'Bad Guy' }, /"Bad Guy" is not a player id.*name:/],
    [{ player: steamId(1).slice(0, -1) }, /16 digits, not 17/],
    [{ duration: '7' }, /7m, 7h or 7d/],
    [{ duration: '1M' }, /months or minutes/],
    [{ duration: '2001-01-01' }, /in the past/],
    [{ duration: 'x'.repeat(5_000) }, /not a length of time. Try 30m/],
    [{ scope: 'Mars' }, /No server is in the scope "MARS"/],
    [{ reason: 'x'.repeat(1_001) }, /the most is 1000/],
    [{ discord: true }, /@mention/],
  ];
  for (const [options, expected] of cases) expect((await ban(world, 1, options)).plain).toMatch(expected);
  expect((await world.moderator.run('unban', { player: steamId(1) })).plain).toMatch(/No active ban/);
  expect(await storedBans(world)).toEqual([]);
});

it('keeps a reason with quotes, line breaks, Cyrillic and @everyone as text wherever it goes', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const robin = await addLinked(world, 'robin', 1);
  squad.join({ name: 'Robin', steam: steamId(1), eos: eosId(1) });
  const reason = `Сказал "привет" @everyone **loud**\r\nshutdown\n${steamId(9)}:0 //x ${world.owner.mention}`;

  const reply = await ban(world, robin.mention, { reason });
  await expect.poll(() => reply.plain).toMatch(/Narva\*\*: synced[\s\S]*Navezgane\*\*: synced/);
  await delivered(world);

  expect(seven.bans.get(listed(1))?.reason).toMatch(/Сказал .*привет.* @everyone \*\*loud\*\* shutdown/);
  expect(seven.commands.filter((line) => line.startsWith('shutdown'))).toEqual([]);
  expect(squad.kicks[0]?.reason).toMatch(/^Сказал .*привет.* shutdown /);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(1), eosId(1)]);
  for (const message of [reply, await logged(world, /banned/), robin.dms[0]]) {
    expect(message?.text).toContain('> Сказал "привет" @everyone \\*\\*loud\\*\\*\n> shutdown\n');
    expect(message?.text).toContain(`//x @${world.owner.username}`);
    expect(message?.pings).toEqual({ users: [], roles: [], everyone: false });
  }
});

it('resyncs one player, one server or everything', async () => {
  const world = await startWorld();
  const [one, two] = [await world.addSevenDays('One'), await world.addSevenDays('Two')];
  for (const n of [1, 2]) {
    const reply = await ban(world, n);
    await expect.poll(() => reply.plain).toMatch(/One\*\*: synced[\s\S]*Two\*\*: synced/);
  }
  const resync = (options = {}) => world.moderator.run('resync', options);

  one.bans.delete(listed(1));
  const player = await resync({ player: steamId(1) });
  await expect.poll(() => player.plain).toMatch(/Resending the ban on[\s\S]*One\*\*: synced/);
  expect(one.activeBans()).toEqual([listed(1), listed(2)]);

  two.bans.clear();
  const server = await resync({ server: 'two' });
  await expect.poll(() => two.activeBans()).toEqual([listed(1), listed(2)]);
  expect(server.plain).not.toContain('One');

  for (const sim of [one, two]) sim.bans.clear();
  await resync();
  await expect.poll(() => [one.activeBans().length, two.activeBans().length]).toEqual([2, 2]);
  expect(await auditActions(world, 'ban_sync')).toHaveLength(4);
  expect((await resync({ player: steamId(3) })).plain).toMatch(/never been banned/);
});
