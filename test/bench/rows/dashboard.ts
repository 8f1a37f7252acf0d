import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { steamId } from '../../support/games/ids.ts';
import { dashboardLink, WebClient } from '../../support/web.ts';
import { get, p95, timed } from '../measure.ts';
import { memberId } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, ms } from '../table.ts';

const SAMPLES = 40;
/** Keeps within the public pages' rate limit. */
const PUBLIC_GAP_MS = 400;
const TARGET_MS = 100;
const TARGET_KB = 150;

/** Each page's address for the nth player or ban, and what it must show. */
type Pages = Record<string, [path: (n: number) => string, shows: RegExp]>;

const PAGES: Pages = {
  overview: [() => '/app', /Navezgane 1/],
  bans: [(n) => `/app/bans?cursor=${n + 1}`, /servers synced/],
  'bans not synced': [() => '/app/bans?status=waiting', /Not synced/],
  'a ban': [(n) => `/app/bans/${n}`, /On each server/],
  'the ban form': [() => '/app/bans/new', /Shadow ban/],
  appeals: [() => '/app/appeals', /No appeal/],
  'players online': [() => '/app/players', /Soldier/],
  'all players': [() => '/app/players?show=all', /Soldier|Cheater/],
  'a profile': [(n) => `/app/players/${memberId(n)}`, /Whitelist/],
  groups: [() => '/app/groups', /Groups/],
  servers: [() => '/app/servers', /Navezgane 1/],
  audit: [() => '/app/audit', /Audit/],
  settings: [() => '/app/settings', /Settings/],
};

/** Text that matches nothing, or one row, has to be looked for everywhere. */
const SEARCHES: Pages = {
  'bans by id': [(n) => `/app/bans?q=${steamId(n)}`, /Teamkilling/],
  'bans by a common reason': [() => '/app/bans?q=main+base', /Teamkilling/],
  'bans by text that none has': [(n) => `/app/bans?q=zq${n}`, /No ban matches/],
  "bans by everyone's name": [() => '/app/bans?q=soldier', /Many players/],
  'players by id': [(n) => `/app/players?q=${memberId(n)}`, /Soldier/],
  'players by name': [(n) => `/app/players?q=soldier+${n}`, /Soldier/],
  "players by everyone's name": [() => '/app/players?q=sold', /Soldier/],
};

const ofGroup = (path: string): Pages => ({
  'a group': [() => path, /Listed/],
  "a group's members by id": [(n) => `${path}?q=${memberId(n)}`, /Queue/],
  "a group's members by everyone's name": [() => `${path}?q=sold`, /Listed/],
  "a group's members by name": [(n) => `${path}?q=soldier+${n}`, /Queue/],
});

const ofBanList = (path: string): Pages => ({
  'the public list': [(n) => `${path}?cursor=${n + 1}`, /Teamkilling/],
  'the public list by id': [(n) => `${path}?q=${steamId(n)}`, /Teamkilling/],
  'the public list by text that none has': [(n) => `${path}?q=zq${n}`, /No ban matches/],
});

export async function dashboard(stage: Stage): Promise<Figure[]> {
  const { size } = stage.setting;
  const web = new WebClient(stage.url);
  await (await web.get(new URL(await dashboardLink(stage.guild.owner)).pathname)).press('Sign in');
  const sizes = new Map<string, number>();
  const time = (name: string, [path, shows]: Pages[string]) =>
    p95(SAMPLES, async (index) => {
      if (!path(1).startsWith('/app')) await setTimeout(PUBLIC_GAP_MS);
      return timed(async () => {
        const { status, html, text } = await web.get(path(1 + ((index * 7_919) % size)));
        assert.ok(status === 200 && shows.test(text), `${name} gave ${status}: ${text.slice(0, 200)}`);
        sizes.set(name, Math.max(sizes.get(name) ?? 0, Buffer.byteLength(html)));
      });
    });
  const baseline = `${ms(await time('sessions', [() => '/app/sessions', /This browser/]))} for the page of sessions`;
  const row = async (what: string, pages: Pages): Promise<Figure> => {
    const times: [string, number][] = [];
    for (const [name, page] of Object.entries(pages)) times.push([name, await time(name, page)]);
    times.sort(([, a], [, b]) => b - a);
    const named = times.filter(([, took], place) => place < 2 || took > TARGET_MS);
    return {
      work: `The slowest dashboard ${what} with ${count(size)} bans and players`,
      target: `p95 ${TARGET_MS} ms`,
      baseline,
      result: named.map(([name, took]) => `${ms(took)} for ${name}`).join(', '),
      holds: times[0][1] <= TARGET_MS,
    };
  };
  const group = /\/app\/groups\/[\da-f-]{36}/.exec((await web.get('/app/groups')).html)?.[0];
  const banList = /\/bans\/[\w-]+/.exec(
    (await stage.guild.owner.run('setup', { 'public-bans': true })).text,
  )?.[0];
  assert.ok(group && banList, 'There is no group, or no public ban list');
  const figures = [
    await row('pages', PAGES),
    await row('searches', SEARCHES),
    await row('group and public pages', { ...ofGroup(group), ...ofBanList(banList) }),
  ];

  const paths = (await web.get('/app')).html.match(/\/app\/assets\/[\w.]+/g) ?? [];
  const assets = Buffer.byteLength((await Promise.all(paths.map((path) => get(stage.url + path)))).join(''));
  const [name, bytes] = [...sizes].sort(([, a], [, b]) => b - a)[0];
  const kilobytes = Math.ceil((bytes + assets) / 1_000);
  return [
    ...figures,
    {
      work: 'The largest first load of the dashboard',
      target: `${TARGET_KB} kB`,
      baseline: `${Math.ceil(assets / 1_000)} kB of style, script and icon`,
      result: `${kilobytes} kB for ${name}, uncompressed`,
      holds: kilobytes < TARGET_KB,
    },
  ];
}
