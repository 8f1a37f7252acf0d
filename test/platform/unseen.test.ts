import { expect, it } from 'vitest';
import { dropUnseen } from '../../src/platform/unseen.ts';

it.each([
  ['\u202a7d\u202c', '7d'],
  ['\ufeffV\u200bI\u00adP\u2060', 'VIP'],
  ['Team\u200dkilling\u200c\ufe0f', 'Teamkilling'],
  ['7\ufe0f6\u{e0041}', '76'],
  ['Bob\u3164', 'Bob'],
])('drops the unseen marks of %j', (typed, seen) => {
  expect(dropUnseen(typed)).toBe(seen);
});

it.each([
  '👨\u200d👩\u200d👧',
  '🏳\ufe0f\u200d🌈',
  '👩🏽\u200d💻',
  '❤\ufe0f 1\ufe0f\u20e3',
  '🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}',
  'می\u200cخواهم',
  'क्\u200dष',
  'two\nlines',
  'name:\u3164',
])('keeps %j as it is', (text) => {
  expect(dropUnseen(text)).toBe(text);
});
