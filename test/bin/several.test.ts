import { describe, expect, it, onTestFinished } from 'vitest';
import { holdsGateway, type Running } from '../soak/rig.ts';
import { postgresUrl } from '../support/database.ts';
import { steamId } from '../support/games/ids.ts';
import type { GameSim } from '../support/games/sim.ts';
import { inGame, openRig, restBan, servedAdmins, servedBans } from './rig.ts';
import { statusOf } from './site.ts';

const PATIENT = { timeout: 60_000 };

/** Gives the most connections that any of them has had at once. */
function watchConnections(...sims: GameSim[]) {
  let most = 0;
  const timer = setInterval(() => {
    most = Math.max(most, ...sims.map(({ connections }) => connections));
  }, 1);
  onTestFinished(() => clearInterval(timer));
  return () => most;
}

async function startPair() {
  const rig = await openRig();
  const holder = await rig.start();
  const community = await rig.addCommunity(holder);
  const standby = await rig.start();
  await standby.bot.printed(/stands by/);
  return { rig, holder, standby, ...community };
}

describe.runIf(postgresUrl)('two processes on one PostgreSQL', { timeout: 180_000 }, () => {
  it('start at once on an empty database, share the work, and lose nothing when either is killed', async () => {
    const rig = await openRig();
    const [one, other] = await Promise.all([rig.start(), rig.start()]);
    const holding = () => Promise.all([one, other].map(holdsGateway));
    await expect.poll(async () => (await holding()).sort()).toEqual([false, true]);
    const [holder, standby] = (await holdsGateway(one)) ? [one, other] : [other, one];
    const { guild, owner, log, seven, squad, lists, role, api } = await rig.addCommunity(standby);
    const mostConnections = watchConnections(seven, squad);
    const expectBanned = async (processes: Running[], ...numbers: number[]) => {
      for (const each of processes)
        await expect.poll(() => servedBans(each, lists)).toEqual(numbers.map(steamId));
      await expect.poll(() => seven.activeBans(), PATIENT).toEqual(inGame(...numbers));
    };
    for (const { url } of [holder, standby]) expect(await statusOf(`${url}/readyz`)).toBe(200);

    await expectBanned([holder, standby]);
    await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
    await expectBanned([holder, standby], 1);
    expect((await api(standby, '/bans', restBan(2))).status).toBe(201);
    await expectBanned([holder, standby], 1, 2);
    for (const each of [holder, standby]) {
      squad.join({ name: 'Loud', steam: steamId(8) });
      const { body } = await api(each, '/kicks', { player: steamId(8), reason: 'Mic spam' });
      expect([body.done, squad.online]).toEqual([true, []]);
    }
    expect([seven.logins, squad.logins, rig.discord.logins]).toEqual([1, 1, 1]);

    await api(standby, '/bans', restBan(3));
    await standby.bot.kill();
    await expectBanned([holder], 1, 2, 3);
    expect(rig.discord.logins).toBe(1);

    const next = await rig.start();
    const member = guild.addMember('robin');
    await member.run('link', { id: steamId(9) });
    // The holder dies with an unban and its message still to deliver.
    seven.fault = 'hang';
    const mend = rig.discord.failNext({ match: /POST \/channels/, status: 500, times: 1_000 });
    await owner.run('unban', { player: steamId(1), reason: 'Forgiven' });
    await holder.bot.kill();
    seven.fault = undefined;
    mend();
    member.addRole(role);
    squad.join({ name: 'Back again', steam: steamId(2) });

    await expectBanned([next], 2, 3);
    await expect.poll(() => squad.online, PATIENT).toEqual([]);
    await expect.poll(() => servedAdmins(next, lists), PATIENT).toEqual([steamId(9)]);
    await expect.poll(() => log.texts.filter((text) => text.includes('Forgiven')), PATIENT).toHaveLength(1);
    expect((await owner.run('ban', { player: steamId(4), reason: 'Spam' })).plain).toContain('Banned');
    expect(mostConnections()).toBe(1);
    expect([rig.discord.sessions, rig.discord.logins]).toEqual([1, 2]);
  });

  it('take over from one that is frozen, which wakes to stand down and repeats nothing', async () => {
    const { rig, holder, standby, guild, owner, seven, squad, lists, role, api } = await startPair();
    const member = guild.addMember('robin');
    await member.run('link', { id: steamId(9) });
    expect(await servedBans(holder, lists)).toEqual([]);

    holder.bot.signal('SIGSTOP');
    // Only the frozen process is sent these. Staff are told that the command failed.
    owner.run('ban', { player: steamId(1), reason: 'Never acknowledged' }).catch(() => {});
    member.addRole(role);
    await expect.poll(() => holdsGateway(standby), PATIENT).toBe(true);
    await owner.run('ban', { player: steamId(2), reason: 'Mistaken' });
    await expect.poll(() => seven.activeBans(), PATIENT).toEqual(inGame(2));
    await owner.run('unban', { player: steamId(2) });
    await owner.run('ban', { player: steamId(3), reason: 'Cheating' });
    member.removeRole(role);
    await expect.poll(() => seven.activeBans()).toEqual(inGame(3));

    holder.bot.signal('SIGCONT');
    await expect.poll(() => rig.discord.sessions, PATIENT).toBe(1);
    await expect.poll(() => [seven.connections, squad.connections]).toEqual([1, 1]);
    await expect.poll(() => statusOf(`${holder.url}/readyz`)).toBe(200);
    expect(await holdsGateway(holder)).toBe(false);
    expect((await api(holder, '/bans?status=active')).body.items).toMatchObject([restBan(3)]);
    expect(await servedBans(holder, lists)).toEqual([steamId(3)]);
    expect(await servedAdmins(holder, lists)).toEqual([]);
    expect(seven.activeBans()).toEqual(inGame(3));
    expect(rig.discord.violations.filter((it) => /acknowledged (twice|after)/.test(it))).toEqual([]);
  });

  it("free an org's lock from one that froze in the middle of a change", async () => {
    const { rig, holder, standby, seven, api } = await startPair();
    const [blocker, observer] = [await rig.connect(), await rig.connect()];
    await blocker.query('begin; lock table org_bans in share mode');
    const interrupted = api(holder, '/bans', restBan(1));
    const waiting = `select from pg_locks where not granted and relation = 'org_bans'::regclass`;
    await expect.poll(async () => (await observer.query(waiting)).rowCount).toBeGreaterThan(0);
    holder.bot.signal('SIGSTOP');
    await blocker.query('commit');

    expect((await api(standby, '/bans', restBan(2))).status).toBe(201);
    await expect.poll(() => seven.activeBans(), PATIENT).toEqual(inGame(2));
    holder.bot.signal('SIGCONT');
    expect((await interrupted).status).toBe(503);
    await expect.poll(async () => (await api(holder, '/bans')).body.items).toMatchObject([restBan(2)]);
  });
});
