import SteamID from 'steamid';
import { GAME_ID_TYPES, type GameId, type GameIdType } from '../../adapters/adapter.ts';
import { ID_TYPES } from '../../adapters/id-types.ts';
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
  | {
      ok: false;
      problem: string;
      /** The custom name in a Steam profile address, which only Steam can turn into an id. */
      vanity?: string;
      /** A name that a game's directory can turn into an id. */
      lookUp?: { type: GameIdType; name: string };
    };

export const MAX_NAME_LENGTH = 100;

const INVISIBLE = /[\s\p{Cf}\p{Cc}]/u;
const STEAM_ADDRESS = /^(?:[a-z]+:\/\/)?(?:www\.|m\.)?steamcommunity\.com\/+(profiles|id)\/+([^/?#\s]+)/i;
const STEAM_2 = /^STEAM_[01]:([01]):(\d{1,10})$/i;
const STEAM_3 = /^(?:\[U:1:(\d{1,10})(?::1)?\]|U:1:(\d{1,10}))$/i;
/** How every player's SteamID64 starts, and every Steam group's. */
const STEAM_DIGITS = /^(?:76561(?:19|20)|10358279)\d*$/;
const ROUNDED = /^\d(?:[.,]\d+)?E\+?1[6-9]$/i;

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

function parseAddress(text: string): ParsedIdentifier {
  const address = normaliseAddress(text);
  if (address) return found('ip', address);
  return refused(text, 'is not an address. Write it like 192.0.2.7, 192.0.2.0/24 or 2001:db8::/48.');
}

const startsWith = (text: string, prefix: string | undefined): boolean =>
  !!prefix && text.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase();

function parseGameId(type: GameIdType, text: string): ParsedIdentifier {
  const { value, byName } = ID_TYPES[type];
  if (byName && startsWith(text, byName.prefix)) {
    const name = text.slice(byName.prefix.length).trim();
    if (!byName.pattern.test(name)) return refused(text, byName.advice);
    const problem = `${quoted(text)} is a name, which can pass to another player. Use their id here.`;
    return { ok: false, lookUp: { type, name }, problem };
  }
  return value ? matching(type, value.pattern, value.advice, value.spell)(text) : parseSteam(text);
}

/** Discord users put an address in angle brackets to stop its preview, and an id in backticks to be copied. */
function unwrap(text: string): string {
  return /^(?:<[^@].*>|`.+`)$/.test(text) ? trimInvisible(text.slice(1, -1)) : text;
}

function typeOf(text: string): IdentifierType | undefined {
  const declared = GAME_ID_TYPES.find((type) => {
    const { prefix, bare, byName } = ID_TYPES[type];
    return startsWith(text, prefix) || startsWith(text, byName?.prefix) || bare?.test(text);
  });
  if (declared) return declared;
  if (STEAM_DIGITS.test(text) || ROUNDED.test(text)) return 'steam_id';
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
  const text = unwrap(trimmed.replace(UNSEEN, ''));
  if (type === 'discord_id') return parseDiscord(text);
  return type === 'ip' ? parseAddress(text) : parseGameId(type, text);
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
  if (parsed && !parsed.ok && parsed.lookUp) return parsed;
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
    'is not a player id. Use a Steam ID or profile address, an EOS id, mc:Name, an @mention, an IP address, ' +
      'or name: and then the exact name.',
  );
}

/** Text that `parseIdentifier` reads back as the same identifier. */
export function formatIdentifier({ type, value }: Identifier): string {
  if (type === 'discord_id') return `<@${value}>`;
  if (type === 'name') return `name:${value}`;
  return type === 'ip' || ID_TYPES[type].bare ? value : `${ID_TYPES[type].prefix}${value}`;
}
