import { expect, it } from 'vitest';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { DAY, eosId, HOUR, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { ban, banMany, logged, settle, steam, unban } from './helpers.ts';

const edits = (sim: SevenDaysSim) =>
  sim.commands
    .filter((command) => /^ban (add|remove)/.test(command))
    .map((command) => command.split(' ', 3).join(' '));

/** Lets five minutes pass, and waits for the comparison and whatever it sends. */
async function compare(world, sim: SevenDaysSim) {
  sim.commands.length = 0;
  await world.advance(5 * MINUTE);
  await expect.poll(() => sim.commands).toContain('ban list');
  await world.owner.run('server test', { server: 'Navezgane' });
  await settle(world);
}

it('mends a missing, a shortened and a resurrected ban, sending only the difference', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  for (const n of [1, 2, 3, 4]) await ban(world, n, { duration: '30d' });
  await settle(world);
  const lifted = seven.bans.get(steam(4));
  await unban(world, 4);
  await settle(world);

  seven.bans.delete(steam(1));
  seven.bans.get(steam(2)).until = new Date(world.clock.now().getTime() + DAY);
  seven.bans.set(steam(4), lifted);
  await compare(world, seven);
  expect(edits(seven).sort()).toEqual([
    `ban add ${steam(1)}`,
    `ban add ${steam(2)}`,
    `ban remove ${steam(4)}`,
  ]);
  expect(seven.activeBans()).toEqual([1, 2, 3].map(steam));
  expect(logged(world, /drifted/).map(({ plain }) => plain)).toEqual([
    expect.stringMatching(/2 bans of ours missing or altered and 1 ban that had ended/),
  ]);

  await compare(world, seven);
  expect(edits(seven)).toEqual([]);
  expect(logged(world, /drifted/)).toHaveLength(1);
});

it.each([
  { dates: 'locale', echo: true },
  { dates: 'unreadable', echo: true },
  { dates: 'iso', echo: false, utcOffsetMinutes: 13 * 60 },
] as const)('sees no drift where there is none, and mends a wiped list on reconnect: %o', async (options) => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { ...options, noise: false });
  await ban(world, 1, { duration: '3h', reason: 'Said "привет" - (twice) - [#9-abcd]' });
  await ban(world, 2);
  await settle(world);
  await world.restart();
  await compare(world, seven);
  expect(edits(seven)).toEqual([]);

  await seven.down();
  seven.bans.clear();
  await seven.up();
  await expect.poll(() => seven.activeBans()).toEqual([steam(1), steam(2)]);
});

it('keeps a ban made in the game, shows it, and spreads it when asked', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const other = await world.addSevenDays('Pregen');
  seven.console(`ban add ${steam(1)} 3 days "Duping" "Dup"`);
  await expect.poll(() => logged(world, /Dup.*banned in the game on \*\*Navezgane/)).toHaveLength(1);
  expect((await world.moderator.run('bans', { server: 'Navezgane' })).plain).toMatch(/server-only: Duping/);
  expect((await world.moderator.run('bans', { server: 'Pregen' })).plain).toContain('No active bans match.');

  await world.restart();
  await compare(world, seven);
  expect(edits(seven)).toEqual([]);
  expect(logged(world, /banned in the game/)).toHaveLength(1);

  const form = await world.moderator.press(logged(world, /banned in the game/)[0], 'Ban everywhere');
  await world.moderator.submit(form, { reason: 'Duping' });
  await expect.poll(() => other.activeBans()).toEqual([steam(1)]);
});

it('never shortens a ban made in the game a moment ago, and lifts it only when asked', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { echo: false });
  seven.console(`ban add ${steam(1)} 1 years "Duping"`);
  const theirs = { ...seven.bans.get(steam(1)) };
  await ban(world, 1, { duration: '1h' });
  await settle(world);
  expect(seven.bans.get(steam(1))).toEqual(theirs);

  const reply = await unban(world, 1);
  await settle(world);
  expect(seven.bans.get(steam(1))).toEqual(theirs);
  expect(reply.plain).toMatch(/still banned in the game itself on \*\*Navezgane/);

  const lifted = await world.moderator.press(reply, 'Lift the in-game ban');
  await expect.poll(() => lifted.plain).toContain('unban synced');
  expect(seven.activeBans()).toEqual([]);
  expect((await world.moderator.run('bans', { server: 'Navezgane' })).plain).toContain(
    'No active bans match.',
  );
});

it('puts a shorter in-game ban back, to the minute, when our longer one is lifted', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', {
    echo: false,
    noise: false,
    utcOffsetMinutes: 9 * 60,
  });
  seven.console(`ban add ${steam(1)} 2 days "Duping"`);
  const { until } = seven.bans.get(steam(1));
  await ban(world, 1);
  await settle(world);
  expect(seven.bans.get(steam(1)).reason).toContain('Cheating');

  await world.advance(HOUR);
  await world.restart();
  await unban(world, 1);
  await compare(world, seven);
  expect(seven.bans.get(steam(1)).reason).toBe('Duping');
  expect(Math.abs(seven.bans.get(steam(1)).until - until)).toBeLessThanOrEqual(MINUTE);
  expect(logged(world, /banned in the game/)).toHaveLength(1);
});

it('writes our ban once the longer in-game one that stood for it is removed', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.console(`ban add ${steam(1)} 1 years "Duping"`);
  await ban(world, 1, { duration: '7d' });
  await settle(world);
  seven.console(`ban remove ${steam(1)}`);
  await expect.poll(() => seven.bans.get(steam(1))?.reason).toContain('Cheating');
});

it('takes in the bans that a new server already has, in one message', async () => {
  const world = await startWorld();
  await banMany(world, 1, 3);
  const seven = await SevenDaysSim.start({ now: world.clock.now, frameMs: 2 });
  // The last has a mark like ours, as another Gatehouse would leave.
  for (let n = 10; n < 30; n++) seven.console(`ban add ${steam(n)} 1 years "Old [#1-${n}zz]"`);
  seven.console(`ban add ${steam(30)} 1 years "Theirs [#99-abcd]"`);
  await world.addServer(seven, { name: 'Navezgane', game: '7dtd' });
  await compare(world, seven);
  expect(seven.activeBans()).toHaveLength(24);
  expect(logged(world, /in the game/).map(({ plain }) => plain)).toEqual([
    expect.stringContaining('21 bans made in the game'),
  ]);

  const offer = await world.moderator.run('unban', { player: steamId(30) });
  expect(offer.plain).toContain('No Gatehouse ban');
  await world.moderator.press(offer, 'Lift the in-game ban');
  await expect.poll(() => seven.activeBans()).toHaveLength(23);
});

it('removes a ban that was lifted while its server was not in Gatehouse', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1);
  await ban(world, 2);
  await settle(world);
  await world.owner.press(await world.owner.run('server remove', { server: 'Navezgane' }), 'Confirm');
  await unban(world, 1);
  await world.addServer(seven, { name: 'Navezgane', game: '7dtd' });
  await expect.poll(() => seven.activeBans()).toEqual([steam(2)]);
});

it.each([
  { zone: -8, theirs: 12, reason: 'Duping', hours: 12 },
  { zone: 10, theirs: 1, reason: 'Cheating', hours: 6 },
])(
  'holds the longer ban on a server that has not shown its time zone: %o',
  async ({ zone, theirs, reason, hours }) => {
    const world = await startWorld();
    const seven = await world.addSevenDays('Navezgane', {
      echo: false,
      noise: false,
      utcOffsetMinutes: zone * 60,
    });
    seven.console(`ban add ${steam(1)} ${theirs} hours "Duping"`);
    await ban(world, 1, { duration: '6h' });
    await settle(world);
    expect(seven.activeBans()).toEqual([steam(1)]);
    expect(seven.bans.get(steam(1)).reason).toContain(reason);
    expect((seven.bans.get(steam(1)).until - world.clock.now()) / HOUR).toBeCloseTo(hours, 1);
  },
);

it("keeps the in-game ban of a game's owner when we ban someone who borrows it", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.join({ name: 'Borrower', steam: steamId(1), eos: eosId(1), owner: steamId(2) });
  seven.console(`ban add ${steam(2)} 10 years "Duping"`);
  const theirs = { ...seven.bans.get(steam(2)) };
  await ban(world, 1, { duration: '1h' });
  await settle(world);
  await world.advance(2 * HOUR);
  await compare(world, seven);
  expect(seven.activeBans()).toEqual([steam(2)]);
  expect(Math.abs(seven.bans.get(steam(2)).until - theirs.until)).toBeLessThanOrEqual(MINUTE);
});

it('does not let a lift that was waiting remove a newer in-game ban', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.console(`ban add ${steam(1)} 1 days "Spam"`);
  await expect.poll(() => logged(world, /Spam/)).toHaveLength(1);
  await seven.down();
  await world.moderator.press(await unban(world, 1), 'Lift the in-game ban');
  seven.console(`ban add ${steam(1)} 10 years "Duping"`);
  await seven.up();
  await expect.poll(() => logged(world, /Duping/)).toHaveLength(1);
  await settle(world);
  expect(seven.bans.get(steam(1))?.reason).toBe('Duping');
});
