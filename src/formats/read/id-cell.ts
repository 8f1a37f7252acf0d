import {
  type IdentifierType,
  isGameId,
  type ParsedIdentifier,
  parseIdentifier,
  parseTyped,
} from '../../identifiers/parse.ts';

const TYPES: [RegExp, IdentifierType][] = [
  [/^steam(?:id)?(?:64)?$/, 'steam_id'],
  [/^(?:eos|epic)(?:id)?$/, 'eos_id'],
  [/^(?:xbl|xbox)(?:id)?$/, 'xbl_id'],
  [/^psn(?:id)?$/, 'psn_id'],
  [/^playfab(?:id)?$/, 'playfab_id'],
  [/^discord(?:id)?$/, 'discord_id'],
  [/^ip$/, 'ip'],
  [/^name$/, 'name'],
];

/** The type that a word such as `steamID`, `steam_id` or `EOS` stands for. */
export function typeNamed(word: string): IdentifierType | undefined {
  const key = word.toLowerCase().replace(/[\s_-]/g, '');
  return TYPES.find(([pattern]) => pattern.test(key))?.[1];
}

/** Undoes what people do to keep an id whole in a spreadsheet: `="…"`, an apostrophe, quotes. */
export function parseId(text: string, type?: IdentifierType): ParsedIdentifier {
  if (type === 'name') return parseTyped(type, text);
  const bare = /^(?:=?"(.*)"|'(.*?)'?)$/.exec(text)?.slice(1).find(Boolean) ?? text;
  const id = bare.normalize('NFKC');
  if (!type) return parseIdentifier(text.toLowerCase().startsWith('name:') ? text : id);
  const typed = parseTyped(type, id);
  if (typed.ok) return typed;
  // A column headed "Steam ID" is where people also put the ids of players who have none.
  const any = parseIdentifier(id);
  return any.ok && isGameId(any.identifier) ? any : typed;
}

/** Reads a cell that holds one id, or a list of game ids with or without labels such as `steamID:`. */
export function parseIdCell(cell: string, type?: IdentifierType): ParsedIdentifier[] {
  const whole = parseId(cell, type);
  if (type === 'name' || (whole.ok && !/^name:.*[,;|]/is.test(cell))) return [whole];
  const parts = cell.split(/[,;|\n]/, 100).flatMap((part) => {
    const [, label = '', value = ''] = /^([a-z]+(?:64)?)\s*[:=](.*)$/i.exec(part.trim()) ?? [];
    if (!label || /^https?$/i.test(label))
      return part
        .trim()
        .split(/\s+/, 100)
        .map((word) => parseId(word));
    const labelled = typeNamed(label);
    return labelled && labelled !== 'name' ? [parseId(value.trim(), labelled)] : [];
  });
  const ids = parts.filter((part) => part.ok && isGameId(part.identifier));
  const mistyped = parts.filter((part) => !part.ok && /^"(?:Steam_)?7656/i.test(part.problem));
  return ids.length > 0 ? [...ids, ...mistyped] : [whole];
}

/** Whether text is an id or a damaged one, as opposed to a heading or a name. */
export function looksLikeId(text: string): boolean {
  const parsed = parseId(text);
  return parsed.ok || parsed.vanity !== undefined || /^7[.,]?656\d+(?:E\+?\d+)?$/i.test(text);
}
