import { expect, it } from 'vitest';
import { DATABASE_DOWN } from '../../src/db/outage.ts';
import { postgresUrl } from '../support/database.ts';
import { steamId } from '../support/games/ids.ts';
import { inGame, openRig, restBan, servedAdmins, servedBans } from './rig.ts';
import { statusOf } from './site.ts';

it.runIf(postgresUrl)(
  'serves the last good lists while the database is down, says so, and then carries on',
  async () => {
    const rig = await openRig('cluster');
    const running = await rig.start();
    const { url } = running;
    const { guild, owner, log, seven, lists, role, api } = await rig.addCommunity(running);
    const member = guild.addMember('robin');
    await member.run('link', { id: steamId(9) });
    await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
    expect(await servedBans(running, lists)).toEqual([steamId(1)]);

    await rig.cluster?.stop('immediate');
    expect((await owner.run('ban', { player: steamId(2), reason: 'Spam' })).plain).toContain(DATABASE_DOWN);
    expect(await api(running, '/bans', restBan(3))).toMatchObject({
      status: 503,
      body: { error: { message: DATABASE_DOWN } },
    });
    expect(await servedBans(running, lists)).toEqual([steamId(1)]);
    // An empty list would take everybody's slot away.
    expect(await statusOf(`${url}${lists}/admins.cfg`)).toBe(503);
    expect([await statusOf(`${url}/healthz`), await statusOf(`${url}/readyz`)]).toEqual([200, 503]);
    member.addRole(role);

    await rig.cluster?.start();
    await expect.poll(() => statusOf(`${url}/readyz`)).toBe(200);
    await owner.run('ban', { player: steamId(4), reason: 'Griefing' });
    await expect.poll(() => seven.activeBans()).toEqual(inGame(1, 4));
    await expect.poll(() => servedBans(running, lists)).toEqual([steamId(1), steamId(4)]);
    await expect.poll(() => servedAdmins(running, lists)).toEqual([steamId(9)]);
    await expect.poll(() => log.texts.join('\n')).toContain('Griefing');
    expect(rig.discord.logins).toBe(1);
    expect(await running.bot.terminate()).toBe(0);
  },
  120_000,
);
