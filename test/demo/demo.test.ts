import { PassThrough, Readable } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { steamId } from '../support/games/ids.ts';
import { WebClient } from '../support/web.ts';
import { showDashboard } from './dashboard.ts';
import { takeCommands } from './prompt.ts';
import { openStage } from './stage.ts';
import { playStory } from './story.ts';

it('plays its story, then takes typed commands, buttons and modals', async () => {
  const printed: string[] = [];
  const stage = await openStage((line) => printed.push(line));
  onTestFinished(stage.close);

  await playStory(stage);
  expect(printed.splice(0).join('\n')).toMatch(
    /Narva: synced[\s\S]*Outpost: synced[\s\S]*Overworld: synced[\s\S]*cannot be reached[\s\S]*has recovered[\s\S]*approved[\s\S]*troll has @Banned[\s\S]*on the watchlist[\s\S]*Navezgane: kicked[\s\S]*ban evasion[\s\S]*Formerly Raider[\s\S]*Netherlands[\s\S]*whitelisted Steam_/,
  );

  const typed = [
    '/ban what',
    `/ban player:${steamId(3)} reason:Two words`,
    'press Edit',
    'Other words',
    '',
    '',
    '',
    'as player',
    '/bans',
    'quit',
  ];
  await takeCommands(stage, Readable.from(typed.map((line) => `${line}\n`)), new PassThrough().resume());
  expect(printed.join('\n')).toMatch(
    /\/ban takes player:…[\s\S]*> Two words[\s\S]*> Other words[\s\S]*need the viewer level/,
  );
  await expect
    .poll(() => stage.games.Navezgane.bans.get(`Steam_${steamId(3)}`)?.reason)
    .toContain('Other words');

  await showDashboard(stage);
  const welcome = await new WebClient(stage.world.url).get(
    /Open (http\S+)/.exec(printed.join('\n'))?.[1] ?? '',
  );
  expect((await welcome.press('Sign in')).text).toContain('4 appeals are waiting');
  expect(stage.world.discord.violations).toEqual([]);
}, 120_000);
