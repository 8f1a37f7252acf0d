import { GAME_ID_TYPES } from '../../../adapters/adapter.ts';
import { ID_TYPES } from '../../../adapters/id-types.ts';
import {
  type IdentifierType,
  isGameId,
  type ParsedIdentifier,
  parseIdentifier,
  parseTyped,
  quoted,
} from '../../identifiers/parse.ts';
import type { ReadOptions } from './options.ts';

export type ParsedId =
  | Extract<ParsedIdentifier, { ok: true }>
  | (Extract<ParsedIdentifier, { ok: false }> & { option?: keyof ReadOptions });

export interface IdRules {
  /** The type that a heading or a label gives. */
  type?: IdentifierType | undefined;
  numbers?: ReadOptions['numbers'];
  /** A spreadsheet has rounded the ids around this one. */
  rounded?: boolean;
}

const LONG_NUMBER = /^\d{17,20}$/;
/** Also finds an id that is damaged, or joined to other text. */
const ID_INSIDE =
  /\d{15}|7656\d{6}|STEAM_\d:\d:\d|U:1:\d|[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}|steamcommunity\.com\/|\dE\+1[6-9]/i;

const TYPES: [RegExp, IdentifierType][] = [
  ...GAME_ID_TYPES.map((type): [RegExp, IdentifierType] => [ID_TYPES[type].heading, type]),
  [/^discord(?:id)?$/, 'discord_id'],
  [/^ip$/, 'ip'],
  [/^name$/, 'name'],
];

/** The type that a word such as `steamID`, `steam_id` or `EOS` stands for. */
export function typeNamed(word: string): IdentifierType | undefined {
  const key = word.toLowerCase().replace(/[\s_-]/g, '');
  return TYPES.find(([pattern]) => pattern.test(key))?.[1];
}

/** A mistyped Steam ID is a long number too, so only the file or an option makes one a Discord id. */
function parseLongNumber(digits: string, { numbers }: IdRules): ParsedId {
  const steam = parseTyped('steam_id', digits);
  if (steam.ok || digits.startsWith('7656119')) return steam;
  if (numbers === 'discord') return parseTyped('discord_id', digits);
  const resemblesSteam = digits.length === 17 && /^7|^.656/.test(digits);
  const what = resemblesSteam
    ? 'looks like a mistyped Steam ID, which starts with 7656119. Copy it again from their Steam profile.'
    : 'is no id that Gatehouse knows.';
  const problem = `${quoted(digits)} ${what} If such numbers are Discord ids, set the numbers option to discord.`;
  return { ok: false, problem, option: 'numbers' };
}

/** Undoes what people do to keep an id whole in a spreadsheet: `="…"`, an apostrophe, quotes. */
export function parseId(text: string, rules: IdRules = {}): ParsedId {
  const { type, rounded } = rules;
  if (type === 'name') return parseTyped(type, text);
  const bare = /^(?:=?"(.*)"|'(.*?)'?)$/.exec(text)?.slice(1).find(Boolean) ?? text;
  const id = bare.normalize('NFKC');
  if (rounded && /^7656\d{11}00$/.test(id)) {
    const problem =
      `${quoted(id)} ends in 00 like the ids around it, so a spreadsheet has rounded them. Format the column as ` +
      'Text, then paste the ids in again from where they came. If they are right, set the numbers option to exact.';
    return { ok: false, problem, option: 'numbers' };
  }
  if (!type) {
    if (LONG_NUMBER.test(id)) return parseLongNumber(id, rules);
    const any = parseIdentifier(text.toLowerCase().startsWith('name:') ? text : id);
    const isBareDiscord = any.ok && any.identifier.type === 'discord_id' && !id.includes('<@');
    return isBareDiscord ? parseLongNumber(any.identifier.value, rules) : any;
  }
  const typed = parseTyped(type, id);
  if (typed.ok && type !== 'discord_id') return typed;
  // A column headed "Steam ID" is where people also put the ids of players who have none.
  const any = parseIdentifier(id);
  return any.ok && isGameId(any.identifier) ? any : typed;
}

/** Reads a cell that holds one id, or game ids with or without labels such as `steamID:`, and any other `rest`. */
export function parseIdCell(cell: string, rules: IdRules = {}): { ids: ParsedId[]; rest: string } {
  const whole = parseId(cell, rules);
  if (rules.type === 'name' || (whole.ok && !/^name:.*[,;|]/is.test(cell))) return { ids: [whole], rest: '' };
  const ids: ParsedId[] = [];
  const rest: string[] = [];
  for (const part of cell.split(/[,;|\n]/)) {
    const [, label = '', value = ''] = /^([a-z]+(?:64)?)\s*[:=](.*)$/i.exec(part.trim()) ?? [];
    const isLabelled = label && !/^https?$/i.test(label);
    const type = isLabelled ? typeNamed(label) : undefined;
    // Another service's id, such as BattlEye's, can look like one of ours.
    if (type === 'name' || (isLabelled && !type && holdsId(value))) continue;
    for (const word of type ? [value.trim()] : part.split(/\s+/).filter(Boolean)) {
      const id = parseId(unbracket(word), { ...rules, type });
      if (id.ok ? isGameId(id.identifier) : /^(?:Steam_)?7656/i.test(word)) ids.push(id);
      else if (!type) rest.push(word);
    }
  }
  return ids.some(({ ok }) => ok) ? { ids, rest: rest.join(' ') } : { ids: [whole], rest: '' };
}

/** Takes off the punctuation that a sentence or Discord's markup puts around an id. */
export function unbracket(word: string): string {
  return word.includes('U:') ? word : word.replace(/^[([`*]{1,4}|[)\]`*.:]{1,4}$/g, '');
}

/** Whether text is an id or a damaged one, as opposed to a heading or a name. */
export function looksLikeId(text: string): boolean {
  const parsed = parseId(text);
  return parsed.ok || parsed.vanity !== undefined || /^'?(?:\d{17,20}|7[.,]?656\d+(?:E\+?\d+)?)$/i.test(text);
}

/** Whether a line names a player anywhere in it. */
export function holdsId(text: string): boolean {
  if (ID_INSIDE.test(text)) return true;
  return (
    /[\d_]/.test(text) && text.split(/[\s,;|"=]+/, 200).some((word) => /[\d_]/.test(word) && parseId(word).ok)
  );
}

/** A spreadsheet keeps 15 digits. By chance, only one Steam ID in a hundred ends in 00. */
export function lookRounded(cells: readonly string[], { numbers }: ReadOptions): boolean {
  if (numbers === 'exact') return false;
  const ids = new Set(cells.flatMap((cell) => /\b7656\d{13}\b/.exec(cell)?.[0] ?? []));
  const zeros = [...ids].filter((id) => id.endsWith('00')).length;
  return (zeros >= 2 && zeros * 2 >= ids.size) || cells.some((cell) => /^7[.,]656\d*E\+?16$/i.test(cell));
}
