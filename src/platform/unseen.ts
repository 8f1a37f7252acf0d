/** Characters that draw nothing. The Braille blank is not in Unicode's list of them, but is used as one. */
export const UNSEEN = /[\p{Default_Ignorable_Code_Point}\u2800\ufff9-\ufffb]/gu;

/** Where such a character changes how its neighbours are drawn. */
const NEEDED = [
  // The flags of England, Scotland and Wales.
  /(?<=\u{1f3f4})[\u{e0061}-\u{e007a}]{4,6}\u{e007f}/u,
  // Emoji in colour, keycaps, and emoji that are made of several.
  /(?<=\p{Extended_Pictographic})[\ufe0e\ufe0f]|\ufe0f(?=\u20e3)/u,
  /(?<=\p{Extended_Pictographic}(?:\ufe0f|\p{Emoji_Modifier})?)\u200d(?=\p{Extended_Pictographic})/u,
  // Joiners within a word of Persian or an Indian script, or after the mark that ends one.
  /(?<=[\u0620-\u0dff\u1000-\u109f\u1780-\u18af])[\u200c\u200d](?=[\u0620-\u0dff\u1000-\u109f\u1780-\u18af])/u,
  /(?<=[\u094d\u09cd\u0d4d\u0dca])[\u200c\u200d]/u,
  // A name that is all blank letters, which is nothing without them.
  /(?<=^|:)[\u115f\u1160\u2800\u3164\uffa0]+$/u,
  // Variant letters of Chinese, Japanese and Mongolian.
  /(?<=\p{Script=Han})\p{Variation_Selector}|(?<=\p{Script=Mongolian})[\u180b-\u180f]/u,
];
const NEEDED_OR_UNSEEN = new RegExp(
  `(${NEEDED.map(({ source }) => source).join('|')})|${UNSEEN.source}`,
  'gu',
);

/** Drops the marks that come along when text is copied, and keeps those that emoji and some scripts need. */
export function dropUnseen(text: string): string {
  return text.replace(NEEDED_OR_UNSEEN, '$1');
}
