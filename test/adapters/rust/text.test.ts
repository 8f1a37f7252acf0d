import fc from 'fast-check';
import { expect, it } from 'vitest';
import { steamId } from '../../support/games/ids.ts';
import { inMinutes, steam } from '../harness.ts';
import { connected, startRust } from './harness.ts';

const MARK = ' | Appeal in Discord [#12-3f9a]';
const PIECES = [
  '"',
  '\\',
  '\\"',
  "'",
  ' ',
  '\n',
  '\r',
  '\0',
  '\u0085',
  '\u2028',
  '\ud800',
  ';',
  '&qute;',
  '&qu',
  'te;',
];
const hostile = fc
  .array(
    fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom(...PIECES, '" 1h ', '" -1 ', `\nownerid ${steamId(9)}\n`) },
      fc.string({ unit: 'binary', maxLength: 60 }),
    ),
  )
  .map((pieces) => pieces.join(''));

it.each([false, true])(
  "lets no name or reason run a command or change a ban's length, now or at the next start (older build: %s)",
  async (olderBuild) => {
    const { sim, bans, connection } = await connected({ olderBuild });
    const ends = fc.option(fc.integer({ min: 1, max: 5_000_000 }).map(inMinutes));
    const cases = fc.array(fc.tuple(hostile, hostile, fc.constantFrom('', MARK), ends), {
      minLength: 8,
      maxLength: 8,
    });
    await fc.assert(
      fc.asyncProperty(cases, async (drawn) => {
        const orders = drawn.map(([name, text, mark, until], n) => ({
          id: steam(n),
          name,
          reason: text + mark,
          until,
        }));
        expect((await bans.applyBans(orders)).filter(({ ok }) => !ok)).toEqual([]);
        await connection.save?.();
        const before = await bans.list();
        expect(before.map(({ id, until, reason }) => [id, until, reason.endsWith(MARK.trim())])).toEqual(
          orders.map(({ id, until, reason }) => [id, until, reason.endsWith(MARK)]),
        );
        const script: string[] = [];
        sim.users.load((command) => void (script.push(command) && sim.console(command)));
        expect(script.map((line) => line.split(' ')[0])).toEqual(orders.map(() => 'banid'));
        expect(await bans.list()).toEqual(before);
      }),
      { numRuns: 40 },
    );
  },
);

it('has a simulator that falls for each of those tricks', async () => {
  const sim = await startRust();
  sim.console(`banid ${steamId(1)} "Ann" "ends in a slash\\" 1h`);
  sim.console(`banid ${steamId(2)} "Bo" "x" 2days`);
  sim.console(`banid ${steamId(3)} "Cy" "x" 1y`);
  expect([1, 2, 3].map((n) => sim.banOn(sim.person(n))?.until)).toEqual([null, null, inMinutes(60)]);
  sim.console(`banid ${steamId(4)} "Di" "x\nownerid ${steamId(9)} y" 1h`);
  sim.console('server.writecfg');
  await sim.crash();
  expect(sim.users.get(steamId(9))?.group).toBe('Owner');
});
