import { IDENTIFIER_TYPES } from '../../identifiers/parse.ts';
import { describe } from './details.ts';
import type { AuditRow } from './list.ts';
import { mention, type Part } from './parts.ts';
import { SENTENCES } from './sentences.ts';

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
