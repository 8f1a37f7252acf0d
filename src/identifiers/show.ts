import type { GameIdType } from '../../adapters/adapter.ts';
import { ID_TYPES } from '../../adapters/id-types.ts';
import { bold, code, userMention } from '../platform/markdown.ts';
import { formatIdentifier, type Identifier, type IdentifierType } from './parse.ts';

const OTHER_LABELS = { discord_id: 'Discord', ip: 'address', name: 'name' };

/** What a type of identifier is called. */
export function labelOf(type: IdentifierType): string {
  return type === 'discord_id' || type === 'ip' || type === 'name'
    ? OTHER_LABELS[type]
    : ID_TYPES[type].label;
}

/** What a member types to name their own account of this type. */
export function typingHint(type: GameIdType): string {
  const { byName } = ID_TYPES[type];
  return byName ? `${byName.prefix}YourName` : 'YourId';
}

export const HIDDEN_ADDRESS = '(hidden)';

/** An identifier in a message. An id is shown as it can be pasted back into a command. */
export function showIdentifier(identifier: Identifier): string {
  if (identifier.type === 'discord_id') return userMention(identifier.value);
  if (identifier.type === 'name') return `the name ${bold(identifier.value)}`;
  if (identifier.type !== 'ip') return code(formatIdentifier(identifier));
  return identifier.value === HIDDEN_ADDRESS ? 'an address' : `the address ${code(identifier.value)}`;
}

/** As `showIdentifier`, after the player's name where one is known. */
export function showNamed(identifier: Identifier, name?: string | null): string {
  return name ? `${bold(name)} (${showIdentifier(identifier)})` : showIdentifier(identifier);
}

/** Only moderators and above see addresses, and anyone may be reading the log channel. */
export function hideAddress(identifier: Identifier): Identifier {
  return identifier.type === 'ip' ? { type: 'ip', value: HIDDEN_ADDRESS } : identifier;
}
