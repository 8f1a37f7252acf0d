/**
 * Walks the tags of an XML file. `fast-xml-parser` builds the whole document in one blocking call; this hands
 * over a tag at a time with its line, and has no code that could expand a declared entity.
 */

export interface Tag {
  /** `other` is a comment or declaration. `broken` is a `<` that starts nothing, and is the last tag given. */
  kind: 'open' | 'close' | 'empty' | 'other' | 'broken';
  /** In lower case. */
  name: string;
  line: number;
  /** What follows the name, for `attributesOf`. */
  rest: string;
}

const TAG = /<(\/?)([a-z_][\w.:-]*)((?:\s+[\w.:-]+\s*=\s*(?:"[^"]*"|'[^']*')){0,64})\s*(\/?)>/iy;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ESCAPES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const SKIPPED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['<!', '>'],
] as const;

function decodeEscapes(value: string): string {
  return value.replace(/&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g, (whole, name: string) => {
    const code = Number(name.replace('#', '0'));
    return ESCAPES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });
}

/** A tag's attributes, by their names in lower case. */
export function attributesOf(tag: Tag): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = '', double, single = ''] of tag.rest.matchAll(ATTRIBUTE)) {
    attributes.set(name.toLowerCase(), decodeEscapes(double ?? single).trim());
  }
  return attributes;
}

function tagAt(text: string, start: number, line: number): { tag: Tag; end: number } {
  const [opener, closer] = SKIPPED.find(([mark]) => text.startsWith(mark, start)) ?? [];
  const close = opener && closer ? text.indexOf(closer, start + opener.length) : -1;
  if (close >= 0) return { tag: { kind: 'other', name: '', line, rest: '' }, end: close };
  TAG.lastIndex = start;
  const [whole, closing, name = '', rest = '', empty] = TAG.exec(text) ?? [];
  if (!whole) return { tag: { kind: 'broken', name, line, rest }, end: text.length };
  const opening = empty ? 'empty' : 'open';
  const tag: Tag = { kind: closing ? 'close' : opening, name: name.toLowerCase(), line, rest };
  return { tag, end: start + whole.length };
}

export function* tagsOf(text: string): Iterable<Tag> {
  let line = 1;
  let lineEnd = text.indexOf('\n');
  for (let start = text.indexOf('<'); start >= 0; ) {
    for (; lineEnd >= 0 && lineEnd < start; lineEnd = text.indexOf('\n', lineEnd + 1)) line++;
    const { tag, end } = tagAt(text, start, line);
    yield tag;
    start = text.indexOf('<', end);
  }
}
