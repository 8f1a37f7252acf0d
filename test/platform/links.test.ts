import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LINK, shortenAroundLinks } from '../../src/platform/links.ts';
import { plain } from '../../src/platform/markdown.ts';

it.each([
  'https://x.example/a_b_c?d=1&e=*f#g',
  'https://x.example/wiki/Чит_(игры)',
  'https://x.example/?ids[]=1|2',
])('shows %s whole', (link) => {
  expect(plain(`See ${link}, then decide`)).toBe(`See <${link}>, then decide`);
});

it('shortens the words and keeps the link', () => {
  expect(shortenAroundLinks('one two three four https://x.example/clip', 36)).toBe(
    'one two th… https://x.example/clip',
  );
});

it('never leaves half a link, nor passes the limit', () => {
  const link = fc.nat(80).map((length) => `https://x.example/${'a'.repeat(length)}z`);
  const words = fc.array(fc.oneof(link, fc.constantFrom('word', '😀', 'a longer remark')), { maxLength: 12 });
  fc.assert(
    fc.property(words, fc.integer({ min: 10, max: 200 }), (parts, max) => {
      const short = shortenAroundLinks(parts.join(' '), max);
      expect(short.length).toBeLessThanOrEqual(max);
      for (const [kept] of short.matchAll(LINK)) expect(parts).toContain(kept);
    }),
    { numRuns: 500 },
  );
});
