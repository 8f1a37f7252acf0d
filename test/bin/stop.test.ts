import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { builtCli } from '../support/process.ts';
import { addDiscord, createSite } from './site.ts';

it('finishes a command that is in flight at SIGTERM, and leaves cleanly', async () => {
  const site = await createSite();
  const { discord, guild } = await addDiscord(site);
  const { bot } = await site.start();
  await discord.connected();
  const channel = guild.addChannel('mod-log');
  const post = discord.hold(/POST \/channels/);
  const reply = guild.owner.run('setup', { 'log-channel': channel });
  await post.reached;

  const exited = bot.terminate();
  await bot.printed(/Stopping/);
  post.release();
  expect((await reply).text).toContain(channel.mention);
  expect(await exited).toBe(0);
  expect(bot.logs.filter(({ level }) => level >= 40)).toEqual([]);
  expect(bot.logs.at(-1)?.msg).toBe('Stopped');
  const org = await site.open(({ db }) => db.selectFrom('orgs').selectAll().executeTakeFirstOrThrow());
  expect(org.logChannelId).toBe(channel.id);
});

it('leaves cleanly while Discord hangs in the middle of logging in', async () => {
  const site = await createSite();
  const { discord } = await addDiscord(site);
  const asked = discord.hold(/GET \/gateway\/bot/);
  const bot = await site.launch(['start']);
  await asked.reached;
  expect(await bot.terminate()).toBe(0);
  expect(discord.logins).toBe(0);
});

it('is told of a SIGTERM that is sent to npm start', async () => {
  const site = await createSite();
  await cp('package.json', join(site.cwd, 'package.json'));
  await symlink(dirname(dirname(await builtCli())), join(site.cwd, 'dist'));
  const env = { ...site.env, PATH: process.env.PATH, HTTP_HOST: '127.0.0.1', HTTP_PORT: '0' };
  // In a group of its own, so that a bot that npm leaves behind can still be ended.
  const npm = spawn('npm', ['start', '--no-update-notifier'], { cwd: site.cwd, env, detached: true });
  onTestFinished(() => {
    if (npm.pid && !npm.stdout.closed) process.kill(-npm.pid, 'SIGKILL');
  });
  let output = '';
  npm.stdout.on('data', (text) => {
    output += text;
  });
  const closed = once(npm, 'close');
  await expect.poll(() => output, { timeout: 50_000 }).toContain('Gatehouse is running');
  npm.kill('SIGTERM');
  await expect.poll(() => output).toContain('Stopped');
  expect((await closed)[0]).toBe(0);
});
