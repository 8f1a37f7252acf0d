import SteamID from 'steamid';
import { GAME_ID_TYPES, type GameId, type GameIdType } from '../../adapters/adapter.ts';
import { UNSEEN } from '../platform/unseen.ts';
import { normaliseAddress } from './address.ts';
import { steamTypo } from './steam-typos.ts';

export const IDENTIFIER_TYPES = [...GAME_ID_TYPES, 'discord_id', 'ip', 'name'] as const;
export type IdentifierType = GameIdType | 'discord_id' | 'ip' | 'name';

export interface Identifier {
  type: IdentifierType;
  value: string;
}

export type ParsedIdentifier =
  | { ok: true; identifier: Identifier }
  /** `vanity` is the custom name in a Steam profile address, which only Steam can turn into an id. */
  | { ok: false; vanity?: string; problem: string };

export const MAX_NAME_LENGTH = 100;

const INVISIBLE = /[\s\p{Cf}\p{Cc}]/u;
const STEAM_ADDRESS = /^(?:[a-z]+:\/\/)?(?:www\.|m\.)?steamcommunity\.com\/+(profiles|id)\/+([^/?#\s]+)/i;
const STEAM_2 = /^STEAM_[01]:([01]):(\d{1,10})$/i;
const STEAM_3 = /^(?:\[U:1:(\d{1,10})(?::1)?\]|U:1:(\d{1,10}))$/i;
/** How every player's SteamID64 starts, and every Steam group's. */
const STEAM_DIGITS = /^(?:76561(?:19|20)|10358279)\d*$/;
const ROUNDED = /^\d(?:[.,]\d+)?E\+?1[6-9]$/i;
const PREFIXED = /^(steam|eos|xbl|psn|playfab)_/i;

export function isGameId(identifier: Identifier): identifier is GameId {
  return GAME_ID_TYPES.some((type) => type === identifier.type);
}

/** Takes off spaces, and the unseen marks that come along when text is copied on a phone. */
export function trimInvisible(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && INVISIBLE.test(text.charAt(start))) start++;
  while (end > start && INVISIBLE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Somebody's text as a message shows it: quoted, short and on one line. */
export function quoted(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 59).replace(/\p{Cs}/gu, '')}…` : text;
  return `"${shown.replace(/\p{Cc}+/gu, ' ')}"`;
}

function found(type: IdentifierType, value: string): ParsedIdentifier {
  return { ok: true, identifier: { type, value } };
}

function refused(text: string, advice: string): ParsedIdentifier {
  return { ok: false, problem: `${quoted(text)} ${advice}` };
}

function steamAccount(text: string): number | undefined {
  if (/^\d{17}$/.test(text)) {
    const id = new SteamID(text);
    return id.isValidIndividual() ? id.accountid : undefined;
  }
  const two = STEAM_2.exec(text);
  if (two) return Number(two[2]) * 2 + Number(two[1]);
  const three = STEAM_3.exec(text);
  return three ? Number(three[1] ?? three[2]) : undefined;
}

function parseSteam(text: string): ParsedIdentifier {
  const [, kind, part = ''] = STEAM_ADDRESS.exec(text) ?? [];
  if (kind?.toLowerCase() === 'id' && /^[\w-]{1,64}$/.test(part)) {
    const advice = "is a custom profile address, which holds no Steam ID. Use the player's 17-digit id.";
    return { ok: false, vanity: part, problem: `${quoted(text)} ${advice}` };
  }
  const id = kind
    ? part.replace(/%5B/i, '[').replace(/%5D/i, ']').replace(/%3A/gi, ':')
    : text.replace(/^steam_(?![01]:)/i, '');
  const account = steamAccount(id);
  if (account && account <= SteamID.AccountIDMask) {
    return found('steam_id', SteamID.fromIndividualAccountID(account).getSteamID64());
  }
  const fault = /^\d+$/.test(id) && id.length !== 17 ? `it has ${id.length} digits, not 17` : undefined;
  return refused(
    text,
    `is not a player's Steam ID${fault ? `: ${fault}` : ''}. Copy it again from their Steam profile.`,
  );
}

/** A run of spaces counts as one, as it does in the names that are read from a player list. */
function parseName(text: string): ParsedIdentifier {
  if (text.length <= MAX_NAME_LENGTH && !/[\p{Cc}\p{Cs}]/u.test(text))
    return found('name', text.replace(/\s+/g, ' '));
  return refused(text, `is not a player's name. Use one line of up to ${MAX_NAME_LENGTH} characters.`);
}

function matching(
  type: IdentifierType,
  pattern: RegExp,
  advice: string,
  spell: (value: string) => string = String,
): (text: string) => ParsedIdentifier {
  return (text) => {
    const value = pattern.exec(text)?.slice(1).find(Boolean);
    return value ? found(type, spell(value)) : refused(text, advice);
  };
}

const parseMention = matching(
  'discord_id',
  /^(?:<@!?([1-9]\d{16,19})>|([1-9]\d{16,19}))$/,
  'is not a Discord user. Mention them, or use Copy User ID on their profile.',
);

function parseDiscord(text: string): ParsedIdentifier {
  const isSteam = /^\d{17}$/.test(text) && steamAccount(text);
  return isSteam
    ? refused(text, 'is a Steam ID, not a Discord user. Give it as a steam_id.')
    : parseMention(text);
}

const PARSERS: Record<IdentifierType, (text: string) => ParsedIdentifier> = {
  steam_id: parseSteam,
  eos_id: matching(
    'eos_id',
    /^(?:EOS_)?([\da-f]{32})$/i,
    'is not an EOS id, which is 32 characters of 0-9 and a-f. Copy it again from the player list.',
    (value) => value.toLowerCase(),
  ),
  xbl_id: matching(
    'xbl_id',
    /^(?:XBL_)?([a-z\d-]{1,64})$/i,
    'is not an Xbox id, which is XBL_ and then letters and digits. Copy it again from the player list.',
  ),
  psn_id: matching(
    'psn_id',
    /^(?:PSN_)?(\d{1,20})$/i,
    'is not a PlayStation id, which is PSN_ and then digits. Copy it again from the player list.',
  ),
  playfab_id: matching(
    'playfab_id',
    /^(?:PlayFab_)?([a-z\d]{1,64})$/i,
    'is not a PlayFab id, which is PlayFab_ and then letters and digits. Copy it again from the player list.',
    (value) => value.toUpperCase(),
  ),
  discord_id: parseDiscord,
  ip: (text) => {
    const address = normaliseAddress(text);
    if (address) return found('ip', address);
    return refused(text, 'is not an address. Write it like 192.0.2.7, 192.0.2.0/24 or 2001:db8::/48.');
  },
  name: parseName,
};

/** Discord users put an address in angle brackets to stop its preview, and an id in backticks to be copied. */
function unwrap(text: string): string {
  return /^(?:<[^@].*>|`.+`)$/.test(text) ? trimInvisible(text.slice(1, -1)) : text;
}

function typeOf(text: string): IdentifierType | undefined {
  const prefix = PREFIXED.exec(text)?.[1]?.toLowerCase();
  if (prefix) return GAME_ID_TYPES.find((type) => type === `${prefix}_id`);
  if (/^[\da-f]{32}$/i.test(text)) return 'eos_id';
  if (STEAM_DIGITS.test(text) || ROUNDED.test(text) || /^7656\d{13}$/.test(text)) return 'steam_id';
  if (/^\[?[a-z]:\d:\d+/i.test(text) && !normaliseAddress(text)) return 'steam_id';
  if (/steamcommunity\.com/i.test(text)) return 'steam_id';
  if (/^(?:<@|\d{17,20}$)/.test(text)) return 'discord_id';
  if (/^(?:\d+\.){3}\d|^\[?[\da-f]*:[\da-f]*:/i.test(text)) return 'ip';
  return undefined;
}

/** Reads a value whose type is known, with or without that type's prefix. */
export function parseTyped(type: IdentifierType, value: string): ParsedIdentifier {
  const trimmed = trimInvisible(value);
  if (!trimmed) return { ok: false, problem: "No player is named. Give the player's id or name." };
  if (type === 'name') return parseName(trimmed);
  if (ROUNDED.test(trimmed)) {
    return refused(
      trimmed,
      'is an id that a spreadsheet has rounded, and its last digits are lost. ' +
        'Format the column as Text, then paste the ids in again from where they came.',
    );
  }
  return PARSERS[type](unwrap(trimmed.replace(UNSEEN, '')));
}

/** A few Discord ids look like a Steam ID gone wrong. A mention is never taken for one. */
function orDiscordId(text: string, parsed: ParsedIdentifier): ParsedIdentifier {
  if (parsed.ok || !/^[1-9]\d{16,19}$/.test(text)) return parsed;
  return { ok: false, problem: `${parsed.problem} If it is a Discord user, write <@${text}>.` };
}

/** Reads any way of naming a player. */
export function parseIdentifier(text: string): ParsedIdentifier {
  const typed = unwrap(trimInvisible(text));
  if (!typed || /^name:/i.test(typed)) return parseTyped('name', typed.slice('name:'.length));
  const trimmed = typed.replace(UNSEEN, '');
  const type = typeOf(trimmed);
  const parsed = type && parseTyped(type, trimmed);
  if (type === 'steam_id' && parsed && !parsed.ok) return orDiscordId(trimmed, parsed);
  const typo = type !== 'steam_id' && steamTypo(trimmed);
  if (typo) {
    return orDiscordId(
      trimmed,
      refused(trimmed, `looks like ${typo}. Copy it again from their Steam profile.`),
    );
  }
  if (parsed) return parsed;
  return refused(
    trimmed,
    'is not a player id. Use a Steam ID or profile address, an EOS id, an @mention, an IP address, ' +
      'or name: and then the exact name.',
  );
}

const PREFIXES: Partial<Record<IdentifierType, string>> = {
  xbl_id: 'XBL_',
  psn_id: 'PSN_',
  playfab_id: 'PlayFab_',
  name: 'name:',
};

/** Text that `parseIdentifier` reads back as the same identifier. */
export function formatIdentifier({ type, value }: Identifier): string {
  return type === 'discord_id' ? `<@${value}>` : `${PREFIXES[type] ?? ''}${value}`;
}
