import type { StaffLevel } from '../db/tables/orgs.ts';

/** Who is asking, and in which org. */
export type Actor = MemberActor | WebActor | KeyActor | SystemActor;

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

/** A member in the dashboard. Their level goes by the roles that we last saw them hold. */
export interface WebActor {
  source: 'web';
  orgId: string;
  id: string;
  username: string;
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
  return isInPerson(actor) && actor.instanceAdmin;
}

/** A member who is there to be asked a question, unlike a key or the bot itself. */
export function isInPerson(actor: Actor): actor is MemberActor | WebActor {
  return actor.source === 'discord' || actor.source === 'web';
}
