import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/formats/read/read-file.ts';
import { prove } from '../access/helpers.ts';
import { SAMPLES, sample } from '../formats/files.ts';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';
import { auditCount, banLine, bannedIds, bansOf, importFile, logged, preview } from './support.ts';

it('imports every sample file as it was previewed, and changes nothing the second time', async () => {
  const world = await startWorld();
  const expected = JSON.parse(sample('expected.json').toString());
  for (const name of SAMPLES) {
    const shown = await preview(world.owner, sample(name), { timezone: 'UTC' });
    for (const line of expected[name].problemLines) expect(shown.plain).toContain(`Line ${line}:`);
    expect((await world.owner.press(shown, 'Confirm')).plain).toMatch(/^✅ Imported/);
  }
  const bans = await bansOf(world);
  const members = await world.db
    .selectFrom('memberships')
    .innerJoin('groups', 'groups.id', 'groupId')
    .innerJoin('identifiers', 'identifiers.accountId', 'memberships.accountId')
    .select(['type as identifierType', 'value as identifierValue', 'name as group'])
    .execute();
  const ends = bans.map(({ identifierType, identifierValue, expiresAt }) => ({
    identifierType,
    identifierValue,
    expiresAt: expiresAt?.toISOString() ?? null,
  }));
  expect(ends).toEqual(SAMPLES.flatMap((name) => expected[name].bans));
  expect(new Set(members)).toEqual(new Set(SAMPLES.flatMap((name) => expected[name].members)));
  expect(bans.find(({ identifierValue }) => identifierValue === steamId(104))?.status).toBe('expired');

  for (const name of SAMPLES) {
    const again = await preview(world.owner, sample(name), { timezone: 'UTC' });
    expect(again.plain).toMatch(/nothing new[\s\S]*0 new, \d already here/);
    expect(again.buttons).toEqual([]);
  }
  expect(await logged(world, /imported/)).toHaveLength(SAMPLES.length);
  expect(await auditCount(world, 'import_confirmed')).toBe(SAMPLES.length);
});

it('confirms after a restart and after the attachment has expired, once, with no DM', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const member = world.guild.addMember('robin');
  await member.run('link', { id: steamId(1) });
  const shown = await preview(world.owner, banLine(1) + banLine(2));
  const twin = await preview(world.owner, banLine(1) + banLine(2));
  const stale = await preview(world.owner, banLine(3));
  expect(await bansOf(world)).toEqual([]);

  await world.restart(() => world.clock.advance(2 * DAY));
  expect((await world.moderator.press(shown, 'Confirm')).plain).toMatch(/manager level/);
  expect((await world.owner.press(shown, 'Confirm')).plain).toMatch(/Imported 2 bans/);
  expect((await world.owner.press(twin, 'Confirm')).plain).toMatch(/nothing new/);
  await expect.poll(() => seven.activeBans().sort()).toEqual([`Steam_${steamId(1)}`, `Steam_${steamId(2)}`]);
  expect(await logged(world, /imported|banned/)).toHaveLength(1);
  expect(member.dms).toEqual([]);

  await world.advance(6 * DAY);
  expect((await world.owner.press(stale, 'Confirm')).plain).toMatch(/kept for 7 days/);
  expect(await world.db.selectFrom('imports').select('file').execute()).toEqual([
    { file: null },
    { file: null },
  ]);
});

it('refuses the wrong person, size or kind of file, and can be cancelled', async () => {
  const world = await startWorld();
  expect((await preview(world.moderator, banLine(1))).plain).toMatch(/manager level/);
  const huge = await preview(world.owner, Buffer.alloc(MAX_FILE_BYTES + 1));
  expect(huge.plain).toMatch(/^❌ The file is larger than 64 MiB/);
  expect((await preview(world.owner, '<!doctype html><html></html>')).plain).toMatch(/web page/);
  expect((await preview(world.owner, '// nobody\n')).plain).toMatch(/nothing new[\s\S]*no entries/);
  expect((await preview(world.owner, banLine(1), { scope: 'nowhere' })).plain).toMatch(/No server is in/);
  expect((await world.owner.press(await preview(world.owner, banLine(1)), 'Cancel')).plain).toMatch(
    /Cancelled/,
  );
  expect(await bansOf(world)).toEqual([]);
});

it('puts many problems in a file, and takes the options that settle them', async () => {
  const world = await startWorld();
  const rows = [1, 2, 3, 4, 5, 6, 7].map((n) => `${steamId(n)},Cheating,03/04/2090,Bob`);
  const csv = ['Steam ID,Reason,Expires,Banned by', ...rows].join('\n');
  const unclear = await preview(world.owner, csv);
  expect(unclear.plain).toMatch(/7 problems[\s\S]*dates/);
  expect(unclear.files[0]?.data.toString().match(/^Line \d/gm)).toHaveLength(7);

  await importFile(world.owner, csv, { dates: 'dmy', timezone: 'Asia/Tokyo', scope: 'squad' });
  expect((await bansOf(world))[0]).toMatchObject({
    expiresAt: new Date('2090-04-02T15:00Z'),
    scope: 'SQUAD',
    note: 'Banned by Bob',
    createdById: world.owner.id,
  });
});

it("makes one ban of a player's ids, and does not bring it back once staff have lifted it", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const csv = `Steam ID,EOS ID,Reason\n${steamId(1)},${eosId(1)},Cheating\n`;
  expect((await importFile(world.owner, csv)).plain).toMatch(/Imported 1 ban /);
  await expect.poll(() => seven.activeBans()).toHaveLength(2);
  expect((await preview(world.owner, csv)).plain).toMatch(/nothing new/);

  await world.moderator.run('unban', { player: eosId(1) });
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect((await preview(world.owner, csv)).plain).toMatch(/nothing new[\s\S]*lifted by your staff/);
});

it('lengthens a shorter ban, undoes only what it did, and imports again afterwards', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await world.moderator.run('ban', { player: steamId(1), reason: 'Ours', duration: '7d' });
  await world.moderator.run('ban', { player: steamId(2), reason: 'Ours' });
  await world.moderator.run('ban', { player: steamId(5), reason: 'Watch', shadow: true });
  const [short] = await bansOf(world);
  const file = banLine(1) + banLine(2) + banLine(3) + banLine(4, new Date('2020-01-01')) + banLine(5);
  const shown = await preview(world.owner, file);
  expect(shown.plain).toMatch(/1 new, 1 already here, 1 expired.*1 here but shorter[\s\S]*Line 5:.*shadow/);
  await world.owner.press(shown, 'Confirm');
  expect((await bansOf(world))[0]).toMatchObject({ reason: 'Ours', expiresAt: null });

  const [message] = await logged(world, /imported/);
  expect((await world.moderator.press(message, 'Undo')).plain).toMatch(/manager level/);
  const asked = await world.owner.press(message, 'Undo');
  expect(await bannedIds(world)).toContain(steamId(3));
  expect((await world.owner.press(asked, 'Confirm')).plain).toMatch(/taking back 1 ban and 1 lengthened ban/);
  expect((await bansOf(world))[0]?.expiresAt).toEqual(short?.expiresAt);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(1), steamId(2)]);
  expect((await world.owner.press(message, 'Undo')).plain).toMatch(/undone already/);

  expect((await importFile(world.owner, file)).plain).toMatch(/1 ban, 1 lengthened ban and 1 past ban/);
});

it('bans no staff whom /ban would spare', async () => {
  const world = await startWorld();
  const [manager, peer] = [world.guild.addMember('manager'), world.guild.addMember('peer')];
  for (const user of [manager, peer]) await world.owner.run('staff set', { level: 'manager', user });
  for (const [index, member] of [world.owner, manager, peer, world.moderator].entries())
    await prove(world, member, index + 1);

  const shown = await preview(manager, [1, 2, 3, 4].map((n) => banLine(n)).join(''));
  expect(shown.plain.match(/staff at your level or above/g)).toHaveLength(3);
  await manager.press(shown, 'Confirm');
  expect(await bannedIds(world)).toEqual([steamId(4)]);
});

it('leaves nothing behind when it fails half way, and can then be confirmed again', async () => {
  const world = await startWorld({ allowErrors: /command failed/ });
  const many = Array.from({ length: 2_500 }, (_, n) => banLine(n + 1)).join('');
  const shown = await preview(world.owner, many);
  const { id } = await world.db.selectFrom('imports').select('id').executeTakeFirstOrThrow();
  await sql`alter table org_bans add constraint breaks check (number < 2400)`.execute(world.db);
  const failed = await world.owner.press(shown, 'Confirm');
  await sql`alter table org_bans drop constraint breaks`.execute(world.db);
  expect([failed, ...failed.followUps].map(({ plain }) => plain).join()).toMatch(/went wrong/);
  expect(await bansOf(world)).toEqual([]);
  expect(await auditCount(world, 'import_confirmed')).toBe(0);
  expect(await logged(world, /imported/)).toEqual([]);

  expect(shown.buttons).toContain('Confirm import');
  expect((await world.owner.press(shown, 'Confirm')).plain).toMatch(/Imported 2,500 bans/);
  expect((await world.owner.pressId(shown, `import-confirm|${id}`)).plain).toMatch(/confirmed already/);
});

it('shows how far a large import has got', async () => {
  const world = await startWorld();
  const reply = await importFile(
    world.owner,
    Array.from({ length: 5_001 }, (_, n) => banLine(n + 1)).join(''),
  );
  await expect.poll(() => reply.plain, { timeout: 50_000 }).toMatch(/Imported 5,001 bans/);
  expect(world.discord.everythingSent()).toContain('Importing: 5,000 of 5,001 bans');
});
