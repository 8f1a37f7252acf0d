import type { StaffLevel } from '../db/tables/orgs.ts';

/** Who is asking, and in which org. */
export type Actor = MemberActor | KeyActor | SystemActor;

export interface MemberActor {
  source: 'discord';
  orgId: string;
  id: string;
  username: string;
  /** As Discord gave them with this interaction. None in a DM. */
  roleIds: readonly string[];
  administrator: boolean;
  instanceAdmin: boolean;
}

export interface KeyActor {
  source: 'rest';
  orgId: string;
  /** The Discord id of the key's maker. */
  id: string;
  key: { id: string; name: string; level: StaffLevel };
  address: string | null;
}

export interface SystemActor {
  source: 'system';
  orgId: string;
  id: null;
}

/** The bot itself: sweeps, workers and Discord's events. */
export function system(orgId: string): SystemActor {
  return { source: 'system', orgId, id: null };
}

export function isInstanceAdmin(actor: Actor): boolean {
  return actor.source === 'discord' && actor.instanceAdmin;
}
