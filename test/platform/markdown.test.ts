import fc from 'fast-check';
import { expect, it } from 'vitest';
import { code, escapeMarkdown, plain, quote, webLink } from '../../src/platform/markdown.ts';

const pieces = [...'\\*_~`|<>@#[]()-\n\r яa1', '<@1>', '](', '||', '\u2028', '😀'];
const awkward = fc
  .array(fc.constantFrom(...pieces), { maxLength: 120, size: 'max' })
  .map((parts) => parts.join(''));
const unescaped = (text: string) => text.replace(/\\(.)/gs, '$1');

it.each([
  ['**a** ~~b~~ ||c|| `d`', '\\*\\*a\\*\\* \\~\\~b\\~\\~ \\|\\|c\\|\\| \\`d\\`'],
  ['Steam_765 _a_', 'Steam_765 \\_a\\_'],
  ['это_не_курсив', 'это\\_не\\_курсив'],
  ['<@1> <@&1> <#1> <t:1:R> a < b', '\\<@1> \\<@&1> \\<#1> \\<t:1:R> a < b'],
  ['# a\n  ## b\n-# c\n> d\n- e\n#1', '\\# a\n  \\## b\n\\-# c\n\\> d\n\\- e\n#1'],
  ['[a](https://x.example)', '\\[a]\\(<https://x.example>)'],
  ['[a\nb](https://x.example)', '[a\nb]\\(<https://x.example>)'],
  ['(https://x.example/a_(b))', '(<https://x.example/a_(b)>)'],
  ['[TAG] See https://x.example/a_b_.', '[TAG] See <https://x.example/a_b_>.'],
])('escapes %j', (text, expected) => {
  expect(escapeMarkdown(text)).toBe(expected);
});

it('makes any text read as it was written, with no markup left live', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const escaped = escapeMarkdown(text);
      expect(unescaped(escaped)).toBe(text);
      expect(escaped.replace(/\\./gs, '·')).not.toMatch(
        /[*~`|]|<[@#]|\]\(|(?<![a-z\d])_|_(?![a-z\d])|^ *(>|#+ |-[ #])/m,
      );
    }),
  );
});

it('quotes every line of any text, and loses no word of it', () => {
  const visible = (text: string) => text.replace(/\s/g, '');
  fc.assert(
    fc.property(fc.array(awkward, { maxLength: 60, size: 'max' }), (parts) => {
      const text = parts.join('\n');
      const quoted = quote(text, 20_000).split('\n');
      expect(quoted.filter((line) => !line.startsWith('> '))).toEqual([]);
      expect(quoted.length).toBeLessThanOrEqual(30);
      expect(visible(quoted.map((line) => unescaped(line.slice(2))).join(''))).toBe(visible(text));
    }),
    { numRuns: 30 },
  );
});

it('keeps text inside its line, its code span or its link', () => {
  expect(plain('a\r\nb\u2028c\0')).toBe('a b c');
  expect(plain('😀😀😀', 4)).toBe('😀…');
  expect(code('a`b\nc')).toBe('`aˋb c`');
  expect(webLink('https://x.example/><@1>')).toBe('<https://x.example/%3E%3C@1%3E>');
});
