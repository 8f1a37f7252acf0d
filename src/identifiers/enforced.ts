import type { BanTarget } from '../../adapters/adapter.ts';
import { type Identifier, type IdentifierType, isGameId } from './parse.ts';

/** A way to keep a player out. `ip` is any address or range, by kicking; `ipv4` is one address, in the game's list. */
export type Enforcement = IdentifierType | 'ipv4';

type Enforcer = { enforces: readonly Enforcement[] };

/** The ways in which a ban on this identifier can be enforced. */
export function enforcementsOf({ type, value }: Identifier): Enforcement[] {
  return type === 'ip' && /^[\d.]+$/.test(value) ? ['ip', 'ipv4'] : [type];
}

export function canEnforce({ enforces }: Enforcer, identifier: Identifier): boolean {
  return enforcementsOf(identifier).some((way) => enforces.includes(way));
}

/** Whether a ban on it belongs in the server's own ban list. Any other is enforced by watching the player list. */
export function isListable(server: Enforcer, identifier: Identifier): identifier is BanTarget {
  if (isGameId(identifier)) return true;
  return server.enforces.includes('ipv4') && enforcementsOf(identifier).includes('ipv4');
}
