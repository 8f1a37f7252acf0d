import assert from 'node:assert/strict';
import { steamId } from '../../support/games/ids.ts';
import { get, p95, timed } from '../measure.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, ms } from '../table.ts';

const SAMPLES = 100;

/** Each is timed from outside, beside the least that can be asked by the same road. */
export async function lookups(stage: Stage): Promise<Figure[]> {
  const { size } = stage.setting;
  const { owner } = stage.guild;
  const sample = (work: (index: number) => Promise<unknown>) =>
    p95(SAMPLES, (index) => timed(() => work(index)));
  /** From 1 to `size`, all over the range. */
  const scattered = (index: number) => 1 + ((index * 7_919) % size);
  const figure = (work: string, ours: number, baseline: string) => ({
    work: `${work} with ${count(size)} bans`,
    target: 'p95 50 ms',
    baseline,
    result: ms(ours),
    holds: ours <= 50,
  });

  const help = `${ms(await sample(() => stage.run('help')))} for \`/help\``;
  let page = await stage.run('bans');
  const pages = await sample(async (index) => {
    if (index % 4 === 0) page = await stage.run('bans');
    else if (index % 4 === 1) page = await owner.press(page, /Next|Older/);
    else if (index % 4 === 2) page = await stage.run('bans', { server: 'Navezgane 1' });
    else page = await stage.run('bans', { player: steamId(scattered(index)) });
    assert.match(page.plain, /⛔ \*\*#\d+/);
  });

  const completions = await sample(async (index) => {
    // Each keystroke is a request: few letters match nearly everyone, and the whole name only one.
    const name = `soldier ${scattered(index)}`;
    const typed = index % 2 === 0 ? name : name.slice(0, index % name.length);
    assert.notDeepEqual(await owner.autocomplete('ban', { player: typed }, 'player'), []);
  });

  const created = await stage.run('apikey create', { name: 'Website', level: 'viewer' });
  const headers = { authorization: `Bearer ${/gh_\w+/.exec(created.text)?.[0]}` };
  const ask = async (path: string) => JSON.parse(await get(`${stage.url}/api${path}`, { headers }));
  const { orgId } = await ask('/me');
  const me = `${ms(await sample(() => ask('/me')))} for \`/api/me\``;
  const checks = await sample(async (index) => {
    const banned = index % 2 === 0;
    const identifier = steamId(scattered(index) + (banned ? 0 : 2 * size));
    assert.equal((await ask(`/orgs/${orgId}/ban-check?identifier=${identifier}`)).banned, banned);
  });

  return [
    figure('A `/bans` page', pages, help),
    figure('Autocomplete', completions, help),
    figure('`ban-check`', checks, me),
  ];
}
