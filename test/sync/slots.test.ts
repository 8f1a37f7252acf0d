import { expect, it } from 'vitest';
import { eosId, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import { ban, logged, settle, steam, unban } from './helpers.ts';

const PLACEHOLDER = `EOS_${'0'.repeat(32)}`;

/** A 7DTD server, and a linked role. `supporter(n)` is a member who has the role and Steam id `n`. */
async function community() {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const role = world.guild.addRole('Supporter');
  await world.owner.run('group create', { name: 'Supporters' });
  await world.owner.run('group-link', { role, group: 'Supporters' });
  const supporter = async (n: number) => {
    const member = world.guild.addMember(`supporter${n}`, { roles: [role] });
    await member.run('link', { id: steamId(n) });
    await expect.poll(async () => (await member.run('me')).plain).toContain('Supporters');
    return member;
  };
  const setMode = async (mode: string) => {
    const reply = await world.owner.run('server whitelist', { server: 'Navezgane', mode });
    return reply.buttons.includes('Confirm') ? world.owner.press(reply, 'Confirm') : reply;
  };
  return { world, seven, role, supporter, setMode };
}

it('touches neither list until asked, then gives and takes reserved slots with the role', async () => {
  const { world, seven, role, supporter, setMode } = await community();
  const member = await supporter(1);
  await settle(world);
  expect(seven.commands.filter((command) => /^(admin (?!list)|whitelist)/.test(command))).toEqual([]);

  await setMode('reserved');
  await expect.poll(() => [...seven.admins]).toEqual([[steam(1), 100]]);
  await supporter(2);
  member.removeRole(role);
  await expect.poll(() => [...seven.admins]).toEqual([[steam(2), 100]]);

  await setMode('off');
  await expect.poll(() => seven.admins.size).toBe(0);
  expect(seven.whitelist.size).toBe(0);
});

it('never overwrites or removes an entry that it did not make', async () => {
  const { world, seven, role, supporter, setMode } = await community();
  seven.admins.set(steam(1), 0).set(steam(2), 100);
  const members = [await supporter(1), await supporter(2), await supporter(3), await supporter(4)];
  await setMode('reserved');
  await expect.poll(() => seven.admins.size).toBe(4);

  seven.console(`admin add ${steam(3)} 1`);
  for (const member of members) member.removeRole(role);
  await expect.poll(() => seven.admins.has(steam(4))).toBe(false);
  await settle(world);
  expect([...seven.admins].sort()).toEqual([
    [steam(1), 0],
    [steam(2), 100],
    [steam(3), 1],
  ]);
});

it('warns once when the server has no reserved slots', async () => {
  const { world, seven, setMode } = await community();
  seven.prefs.ServerReservedSlots = 0;
  expect((await setMode('reserved')).plain).toContain('ServerReservedSlots');
  await world.owner.run('server test', { server: 'Navezgane' });
  await settle(world);
  expect(logged(world, /ServerReservedSlots/)).toHaveLength(1);
});

it('restores the slot after a ban is lifted, and after one expires', async () => {
  const { world, seven, supporter, setMode } = await community();
  await supporter(1);
  await supporter(2);
  await setMode('reserved');
  await ban(world, 1);
  await ban(world, 2, { duration: '1h' });
  await settle(world);
  expect(seven.admins.size).toBe(0);

  await unban(world, 1);
  await expect.poll(() => [...seven.admins.keys()]).toEqual([steam(1)]);
  await world.advance(61 * MINUTE);
  await expect.poll(() => [...seven.admins.keys()]).toEqual([steam(1), steam(2)]);
});

it('waits, with no alert, to remove the slot of a player who is online', async () => {
  const { world, seven, role, supporter, setMode } = await community();
  const member = await supporter(1);
  await setMode('reserved');
  await expect.poll(() => seven.admins.size).toBe(1);
  seven.join({ name: 'Sam', steam: steamId(1), eos: eosId(1) });
  await expect.poll(async () => (await member.run('me')).plain).toContain(eosId(1));

  member.removeRole(role);
  await expect
    .poll(async () => (await world.owner.run('status')).plain)
    .toContain('1 change waiting, 0 failed');
  await world.advance(MINUTE);
  await world.owner.run('server test', { server: 'Navezgane' });
  seven.leave('Sam');
  await world.advance(30 * SECOND);
  await expect.poll(() => seven.admins.size).toBe(0);
  await settle(world);
  expect(logged(world, /🚨/)).toEqual([]);
});

it('warns before locking everyone out, and never lets the exclusive list run empty', async () => {
  const { world, seven, role, supporter, setMode } = await community();
  const warning = await world.owner.run('server whitelist', { server: 'Navezgane', mode: 'exclusive' });
  expect(warning.plain).toContain('locks everyone else out');
  expect(seven.whitelist.size).toBe(0);
  await world.owner.press(warning, 'Confirm');
  await expect.poll(() => seven.join({ name: 'Stranger', steam: steamId(9) })).toBe(false);

  const member = await supporter(1);
  await expect.poll(() => [...seven.whitelist]).toEqual([steam(1)]);
  await member.run('link', { id: steamId(2) });
  await expect.poll(() => [...seven.whitelist]).toEqual([steam(2)]);
  member.removeRole(role);
  await expect.poll(() => [...seven.whitelist]).toEqual([PLACEHOLDER]);
  expect(seven.whitelistOpened).toBe(0);

  await setMode('off');
  await expect.poll(() => seven.whitelistOnly).toBe(false);
});

it('keeps the list shut when the entry that should replace the last one is refused', async () => {
  const { world, seven, supporter, setMode } = await community();
  const member = await supporter(1);
  await setMode('exclusive');
  await expect.poll(() => [...seven.whitelist]).toEqual([steam(1)]);

  seven.intercept = (command) =>
    command === `whitelist add ${steam(2)}`
      ? ['"x" is not a valid entity id, player name or user id.']
      : undefined;
  await member.run('link', { id: steamId(2) });
  await expect.poll(() => logged(world, /is refusing changes/)).toHaveLength(1);
  expect(seven.whitelist.has(steam(1))).toBe(false);

  seven.intercept = undefined;
  await world.advance(MINUTE);
  await expect.poll(() => [...seven.whitelist]).toEqual([steam(2)]);
  expect(seven.whitelistOpened).toBe(0);
});

it('counts whitelist changes in an outage alert, delivers them after, and mends drift', async () => {
  const { world, seven, supporter, setMode } = await community();
  await setMode('reserved');
  await seven.down();
  await supporter(1);
  await expect.poll(() => logged(world, /cannot be reached[\s\S]*1 change is waiting/)).toHaveLength(1);
  await world.restart(() => seven.up());
  await expect.poll(() => seven.admins.has(steam(1))).toBe(true);
  await settle(world);

  seven.admins.clear();
  await world.advance(5 * MINUTE);
  await expect.poll(() => seven.admins.has(steam(1))).toBe(true);
  await expect.poll(() => logged(world, /whitelist of .* had drifted: 1 entry/)).toHaveLength(1);
});

it('moves our entries when the server changes the level that a slot needs', async () => {
  const { world, seven, supporter, setMode } = await community();
  await supporter(1);
  await setMode('reserved');
  await expect.poll(() => seven.admins.get(steam(1))).toBe(100);
  seven.prefs.ServerReservedSlotsPermission = 50;
  await world.advance(5 * MINUTE);
  await expect.poll(() => seven.admins.get(steam(1))).toBe(50);
});

it('explains that Squad has no modes', async () => {
  const world = await startWorld();
  await world.addSquad();
  const reply = await world.owner.run('server whitelist', { server: 'Narva', mode: 'reserved' });
  expect(reply.plain).toMatch(/no whitelist modes.*\/server urls/);
});

it('keeps to one alert for a refusal across a restart, and still reports an outage', async () => {
  const { world, seven, supporter, setMode } = await community();
  seven.prefs.ServerReservedSlotsPermission = 0;
  await supporter(1);
  await setMode('reserved');
  await expect.poll(() => logged(world, /is refusing changes/)).toHaveLength(1);
  await world.restart();
  await world.owner.run('server test', { server: 'Navezgane' });

  await seven.down();
  await expect.poll(() => logged(world, /cannot be reached/)).toHaveLength(1);
  expect(logged(world, /is refusing changes|has recovered/)).toHaveLength(1);
});

it('spares an entry that an admin raised while its removal was waiting its turn', async () => {
  const { world, seven, supporter, setMode } = await community();
  const member = await supporter(1);
  await setMode('reserved');
  await expect.poll(() => seven.admins.size).toBe(1);
  seven.intercept = (command) => {
    if (command.startsWith('admin add')) seven.admins.set(steam(1), 0);
  };
  await member.run('link', { id: steamId(2) });
  await expect.poll(() => seven.admins.has(steam(2))).toBe(true);
  await settle(world);
  expect(seven.admins.get(steam(1))).toBe(0);
});
