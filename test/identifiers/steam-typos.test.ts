import { expect, it } from 'vitest';
import { parseIdentifier } from '../../src/identifiers/parse.ts';

const ID = '76561198000000001';

it.each([
  ['76651198000000001', `${ID} with digits swapped`],
  ['67561198000000001', `${ID} with digits swapped`],
  ['86561198000000001', `${ID} with a wrong digit`],
  ['776561198000000001', `${ID} with a digit too many`],
  ['765561198000000001', `${ID} with a digit too many`],
  ['6561198000000001', 'a digit missing'],
  ['7656198000000001', 'a digit missing'],
  ['765611980000000011', '18 digits, not 17'],
])('refuses %s, and says what it resembles', (typed, resemblance) => {
  expect(parseIdentifier(typed)).toMatchObject({ ok: false, problem: expect.stringContaining(resemblance) });
});

it('takes no slip in the start of a Steam ID for a Discord user', () => {
  for (let at = 0; at < 7; at++) {
    const [before, digit, after] = [ID.slice(0, at), ID.charAt(at), ID.slice(at + 1)];
    const slips = [...'0123456789'].flatMap((other) => [
      before + other + after,
      before + other + digit + after,
    ]);
    for (const slip of [...slips, before + after, before + after.charAt(0) + digit + after.slice(1)]) {
      expect(parseIdentifier(slip), slip).not.toMatchObject({ identifier: { type: 'discord_id' } });
    }
  }
});

it.each(['81234567890123456', '765432109876543210', '1234567890123456789', '<@76651198000000001>'])(
  'still reads %s as a Discord user',
  (typed) => {
    expect(parseIdentifier(typed)).toMatchObject({ identifier: { type: 'discord_id' } });
  },
);
