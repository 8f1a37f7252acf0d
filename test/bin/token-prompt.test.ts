import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { askForToken } from '../../bin/ask-token.ts';
import { parseSettings } from '../../src/platform/settings.ts';
import { FakeDiscord } from '../support/discord/index.ts';

async function prompt() {
  const discord = await FakeDiscord.start();
  const folder = await mkdtemp(join(tmpdir(), 'gatehouse-prompt-'));
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(async () => {
    process.chdir(before);
    await discord.stop();
    await rm(folder, { recursive: true });
  });
  await writeFile('.env', 'DISCORD_TOKEN=\nHTTP_PORT=4000');
  const [input, output] = [new PassThrough(), new PassThrough()];
  let shown = '';
  output.on('data', (text) => {
    shown += text;
  });
  const token = askForToken(parseSettings({ DISCORD_API_URL: discord.apiUrl }), { input, output });
  return { discord, input, token, shown: () => shown };
}

it('asks until Discord accepts a token, never shows it, and saves it beside the other settings', async () => {
  const { discord, input, token, shown } = await prompt();
  input.write('the.client.secret\r');
  await expect.poll(shown).toMatch(/developers\/applications[\s\S]*refused that token[\s\S]*Paste the token/);
  input.write(` "Bot ${discord.token}" \r`);

  expect(await token).toBe(discord.token);
  expect(await readFile('.env', 'utf8')).toBe(`HTTP_PORT=4000\nDISCORD_TOKEN=${discord.token}\n`);
  expect((await stat('.env')).mode & 0o777).toBe(0o600);
  expect(shown()).not.toContain(discord.token);
  expect(discord.logins).toBe(0);
});

it('goes without Discord at a bare Enter', async () => {
  const { input, token } = await prompt();
  input.write('\r');
  expect(await token).toBeUndefined();
  expect(await readFile('.env', 'utf8')).toBe('DISCORD_TOKEN=\nHTTP_PORT=4000');
});
