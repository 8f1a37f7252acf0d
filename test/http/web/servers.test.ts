import { expect, it } from 'vitest';
import { formatIdentifier } from '../../../src/identifiers/parse.ts';
import { HllSim } from '../../support/games/hll.ts';
import { MinecraftSim } from '../../support/games/minecraft.ts';
import { RustSim } from '../../support/games/rust.ts';
import type { ListKeepingSim } from '../../support/games/sim.ts';
import { startWorld, steamId } from '../../support/harness.ts';
import { signIn, type WebClient } from '../../support/web.ts';

async function addByForm(web: WebClient, game: string, sim: ListKeepingSim) {
  const typed = { name: `Our ${game}`, host: '127.0.0.1', port: String(sim.port), password: sim.password };
  return (await web.get(`/app/servers/new?game=${game}`)).press('Add server', {
    ...typed,
    ...sim.serverOptions,
  });
}

it('adds a Rust, a Hell Let Loose and a Minecraft server, and kicks and bans there by the ids of each', async () => {
  const minecraft = await MinecraftSim.start({ console: 'management' });
  const world = await startWorld({ env: minecraft.settings });
  const [rust, hll] = [await RustSim.start(), await HllSim.start({ frameMs: 2 })];
  world.sims.push(minecraft, rust, hll);
  const web = await signIn(world);
  const ban = async (player: string) =>
    (await web.get('/app/bans/new')).press('Ban', { player, reason: 'Griefing' });

  for (const [game, sim, player] of [
    ['rust', rust, rust.person(1, 'Raider')],
    ['hll', hll, { name: 'Gunner', hll: 'ab'.repeat(16) }],
    ['minecraft', minecraft, minecraft.person(3, 'Miner')],
  ] as const) {
    sim.join(player);
    await (await addByForm(web, game, sim)).press('Test');
    const id = formatIdentifier(sim.idOf(player));
    expect((await web.get('/app/players')).text).toContain(`${player.name} ${id}`);
    await (await web.get(`/app/players/${id}/kick`)).press('Kick', { reason: 'Calm down' });
    expect(sim.kicks.map(({ reason }) => reason)).toEqual([expect.stringContaining('Calm down')]);
    await ban(game === 'minecraft' ? 'mc:Miner' : id);
    await expect.poll(() => sim.banOn(player)?.reason).toContain('Griefing');
    expect((await web.get(`/app/bans?q=${id}`)).text).toContain(player.name);
  }
});

it("shows a server's warning, sets its whitelist mode, and asks for the port and password of another console", async () => {
  const sim = await MinecraftSim.start({ console: 'rcon', onlineMode: false });
  const world = await startWorld({ env: sim.settings });
  world.sims.push(sim);
  sim.join(sim.person(1, 'Miner'));
  const web = await signIn(world);
  const page = await (await addByForm(web, 'minecraft', sim)).press('Test');
  for (const path of ['/app', '/app/servers', page.path])
    await expect.poll(async () => (await web.get(path)).text).toContain('offline mode');

  const asked = await page.press('Set', { mode: 'exclusive' });
  expect(asked.text).toContain('locks everyone else out');
  await asked.press('Confirm');
  expect((await world.owner.run('server list')).text).toContain('Whitelist: exclusive');

  const faultOf = async (values: Record<string, string>) =>
    /<input id="[^"]+" name="(\w+)"[^>]*aria-invalid/.exec((await page.press('Save', values)).html)?.[1];
  expect(await faultOf({ console: 'management' })).toBe('port');
  expect(await faultOf({ console: 'management', port: '25585' })).toBe('password');
  expect(await faultOf({ scopes: 'rust' })).toBe('scopes');
  const adding = await web.get('/app/servers/new?game=minecraft');
  const twin = { host: '127.0.0.1', port: String(sim.port), password: sim.password };
  for (const [name, field] of [
    ['our MINECRAFT', 'name'],
    ['Creative', 'host'],
  ])
    expect((await adding.press('Add server', { ...twin, name })).html).toMatch(
      new RegExp(`name="${field}"[^>]*aria-invalid`),
    );
  expect((await page.press('Save', { name: 'Survival' })).text).toMatch(
    new RegExp(`Saved Survival.*RCON at 127.0.0.1:${sim.port}`),
  );
});

it("replaces a server's list addresses after a confirmation", async () => {
  const world = await startWorld();
  const { banListUrl = '' } = await world.addSquad('Narva', { rcon: false });
  await world.owner.run('ban', { player: steamId(1), reason: 'Spam' });
  const web = await signIn(world);
  const page = await web.get(/href="([^"]+)">Narva/.exec((await web.get('/app/servers')).html)?.[1] ?? '');
  const asked = await page.press('Replace the addresses');
  expect((await fetch(banListUrl)).status).toBe(200);
  const fresh = /http\S+bans\.cfg/.exec((await asked.press('Confirm')).text)?.[0] ?? '';
  expect((await fetch(banListUrl)).status).toBe(404);
  expect(await (await fetch(fresh)).text()).toContain(steamId(1));
});
