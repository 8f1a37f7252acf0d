import type { Generated } from 'kysely';
import type { Json } from './columns.ts';

/** A role or a channel. */
export interface Named {
  id: string;
  name: string;
}

export interface DashboardTables {
  /** Until `signedInAt` is set, the row is an unspent `/dashboard` link, and `hash` is that link's. */
  webSessions: {
    id: Generated<string>;
    orgId: string;
    discordId: string;
    username: string;
    hash: string;
    /** Such as "Firefox on Android". */
    device: string | null;
    signedInAt: Date | null;
    lastUsedAt: Date;
    expiresAt: Date;
    /** The hashes of its latest forms, newest first, by which one that is sent twice is known. */
    sentForms: Generated<string[]>;
  };
  /** Of those who have changed something or been given power. A web page cannot have Discord draw a mention, and staff may have no player. */
  usernames: { orgId: string; discordId: string; username: string };
  /** The guild's roles and text channels. They are kept out of `orgs`, which every request reads. */
  guildNames: { orgId: string; roles: Json<Named[]>; channels: Json<Named[]> };
  /** The most players that were counted on a server in one hour. */
  onlineSamples: { serverId: string; hour: Date; players: number };
}
