import { expect, it } from 'vitest';
import { steamId } from '../support/games/ids.ts';
import { createSite, get, startCommunity, statusOf } from './site.ts';

// CI also runs this file against each installed package.
it('bans, whitelists and alerts as a process, and keeps it all through a kill', async () => {
  const site = await createSite();
  const { discord, guild, owner, log, seven, bot, url, lists } = await startCommunity(site);
  expect(bot.output).toContain(`https://discord.com/oauth2/authorize?client_id=${discord.applicationId}&`);
  expect(discord.commands.map(({ name }) => name)).toEqual(expect.arrayContaining(['ban', 'link', 'setup']));
  expect(await statusOf(`${url}/readyz`)).toBe(200);

  await owner.run('ban', { player: steamId(1), reason: 'Teamkilling' });
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`]);
  expect(await get(`${url}${lists}/bans.cfg`)).toContain(steamId(1));

  const role = guild.addRole('Supporter');
  const member = guild.addMember('robin');
  await owner.run('group create', { name: 'Supporters' });
  await owner.run('group-link', { role, group: 'Supporters' });
  await member.run('link', { id: steamId(2) });
  member.addRole(role);
  await expect.poll(() => get(`${url}${lists}/admins.cfg`)).toContain(steamId(2));

  await seven.down();
  await owner.run('unban', { player: steamId(1) });
  await expect.poll(() => log.texts.join('\n')).toMatch(/Navezgane.*cannot be reached/);
  expect(await bot.kill()).toBe('SIGKILL');

  await seven.up();
  const again = await site.start();
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect(await get(`${again.url}${lists}/admins.cfg`)).toContain(steamId(2));
  expect(await again.bot.terminate()).toBe(0);
  expect(discord.violations).toEqual([]);
}, 120_000);
