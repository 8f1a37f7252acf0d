import { expect, it } from 'vitest';
import { looksLikeCode } from '../../src/linking/chat-code.ts';
import { newCode } from '../../src/linking/codes.ts';

it.each([
  'BCDFHJKM',
  'bcdfhjkm',
  ' BCDF HJKM ',
  'bcdf-hjkm',
  '!link BCDFHJKM',
  '`BCDFHJKM`',
  'xdxdxdxd BCDFHJKM',
])('finds the code in %j', (text) => expect(looksLikeCode(text)).toBe(true));

it.each(['', 'teamwork', 'kkkkkkkk', 'xdxdxdxd', 'BCDFHJK', 'BCDFHJKMN', 'BCDFHJKM1', 'brb thx'])(
  'takes %j for ordinary chat',
  (text) => expect(looksLikeCode(text)).toBe(false),
);

it('knows every code that it makes', () => {
  expect(Array.from({ length: 500 }, newCode).filter((code) => !looksLikeCode(code))).toEqual([]);
});
