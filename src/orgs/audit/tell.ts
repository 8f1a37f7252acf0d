import { IDENTIFIER_TYPES, type Identifier } from '../../identifiers/parse.ts';
import type { AuditRow } from './list.ts';
import { SENTENCES } from './sentences.ts';

/** A piece of a sentence, which Discord and the dashboard each draw in their own way. A string is our own words. */
export type Part =
  | string
  | { kind: 'name'; text: string }
  | { kind: 'text'; text: string; whole?: boolean }
  | { kind: 'user' | 'role' | 'channel'; id: string }
  | { kind: 'player'; identifier: Identifier }
  | { kind: 'ban'; number: number }
  | { kind: 'time'; at: Date };

export interface Told {
  sentence: Part[];
  /** The details that the sentence leaves out. */
  details: Part[];
}

const PLACEHOLDER = /(\{[^}]+\})/;

export function tellAudit(row: AuditRow): Told {
  const unused = new Map(Object.entries(row.details));
  const who = actorOf(row);
  if (row.action === 'appeal_created') unused.delete('steamId');
  // A backup from a later version can hold actions that this one has no words for.
  const template = SENTENCES[row.action] ?? `did something (${row.action.replace(/[^a-z]+/g, ' ')})`;
  const said = template.split(/(?=\[)|(?<=\])/).flatMap((phrase): Part[] => {
    const optional = phrase.startsWith('[');
    const pieces = (optional ? phrase.slice(1, -1) : phrase).split(PLACEHOLDER).map((piece) => {
      if (!PLACEHOLDER.test(piece)) return piece;
      const [key = '', fallback] = piece.slice(1, -1).split('|');
      const [part, ...used] = lookUp(row, key);
      if (part) for (const name of used) unused.delete(name);
      return part ?? fallback;
    });
    return optional && pieces.includes(undefined) ? [] : pieces.map((piece) => piece ?? '(forgotten)');
  });
  return { sentence: [...who, ' ', ...said, '.'], details: describe([...unused]) };
}

function actorOf({ apiKeyName, address, actorId, source, action, details }: AuditRow): Part[] {
  if (apiKeyName) {
    const from: Part[] = address ? [' from ', { kind: 'text', text: address }] : [];
    return ['API key ', { kind: 'name', text: apiKeyName }, ...from];
  }
  if (actorId) return [{ kind: 'user', id: actorId }];
  if (source !== 'system') return ['A forgotten member'];
  if (action !== 'appeal_created') return ['Gatehouse'];
  if (typeof details.steamId !== 'string') return ['A forgotten player'];
  return [{ kind: 'player', identifier: { type: 'steam_id', value: details.steamId } }];
}

/** The value of a placeholder, and the details that it has used up. */
function lookUp(row: AuditRow, key: string): [Part | undefined, ...string[]] {
  const { identifierType, identifierValue, discordId, number, kind } = row.details;
  if (key === 'ban') return [typeof number === 'number' ? { kind: 'ban', number } : undefined, 'number'];
  if (key === 'subject') {
    if (!/^\d+$/.test(row.resourceId)) return [undefined];
    return [
      { kind: kind === 'role' || row.resourceType === 'role' ? 'role' : 'user', id: row.resourceId },
      'kind',
    ];
  }
  if (key === 'player') {
    const type = IDENTIFIER_TYPES.find((each) => each === identifierType);
    if (type && typeof identifierValue === 'string')
      return [
        { kind: 'player', identifier: { type, value: identifierValue } },
        'identifierType',
        'identifierValue',
      ];
    return [mention('discordId', discordId), 'discordId'];
  }
  const value = row.details[key];
  return [
    mention(key, value) ?? (typeof value === 'string' ? { kind: 'name', text: value } : undefined),
    key,
  ];
}

function mention(key: string, id: unknown): Part | undefined {
  if (typeof id !== 'string' || !/^\d+$/.test(id)) return undefined;
  if (/^(discord|owner|author|guildOwner)Id$/.test(key)) return { kind: 'user', id };
  if (/roleIds?$/i.test(key)) return { kind: 'role', id };
  return /channelId$/i.test(key) ? { kind: 'channel', id } : undefined;
}

/** For these, null or false is news. For any other it only means that something did not apply. */
const TOLD_WHEN_OFF = ['expiresAt', 'active', 'publicBans', 'requireVerified', 'evasionHints'];

function isWorthTelling([key, value]: [string, unknown]): boolean {
  if (value === null || value === false) return TOLD_WHEN_OFF.includes(key);
  return typeof value === 'object' ? Object.keys(value).length > 0 : value !== undefined && value !== '';
}

function describe(entries: [string, unknown][]): Part[] {
  const label = (key: string): string =>
    key.replace(/Id(s?)$/, '$1').replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const told = entries
    .filter(isWorthTelling)
    .sort(([a], [b]) => Number(a === 'before') - Number(b === 'before'))
    .map(([key, value]): Part[] => [`${label(key)}: `, ...show(key, value)]);
  return joined(told, ' · ');
}

function show(key: string, value: unknown): Part[] {
  if (value === null) return ['never'];
  if (typeof value === 'boolean') return [value ? 'yes' : 'no'];
  if (Array.isArray(value) && /roleIds$/i.test(key))
    return joined(
      value.map((id) => show(key, id)),
      ', ',
    );
  if (Array.isArray(value)) return [{ kind: 'text', text: value.join(', ') }];
  if (typeof value === 'object') return ['(', ...describe(Object.entries(value)), ')'];
  if (typeof value === 'string' && key.endsWith('At') && Date.parse(value))
    return [{ kind: 'time', at: new Date(value) }];
  // A deleted message is nowhere else to be read.
  return [mention(key, value) ?? { kind: 'text', text: String(value), whole: key === 'text' }];
}

function joined(items: Part[][], separator: string): Part[] {
  return items.flatMap((item, index) => (index > 0 ? [separator, ...item] : item));
}
