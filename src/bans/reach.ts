import { type RawBuilder, sql } from 'kysely';
import type { Ban, Server } from '../db/tables.ts';
import { inScope } from '../servers/scopes.ts';

// Which servers a ban reaches, in TypeScript and in SQL on `org_bans`. The two must agree.

export function targets(
  ban: Pick<Ban, 'scope' | 'serverIds'>,
  server: Pick<Server, 'id' | 'scopes'>,
): boolean {
  return inScope(server, ban.scope) && (ban.serverIds?.includes(server.id) ?? true);
}

export function targetsSql(server: Pick<Server, 'id' | 'scopes'>): RawBuilder<boolean> {
  return sql<boolean>`(org_bans.scope is null or org_bans.scope = any(${server.scopes}))
    and (org_bans.server_ids is null or ${server.id}::uuid = any(org_bans.server_ids))`;
}

/** Whether the server should be keeping someone out for this ban now. */
export function enforcedOn(ban: Ban, server: Server): boolean {
  return (
    ban.status === 'active' &&
    targets(ban, server) &&
    ban.enforcedAs.some((type) => server.enforces.includes(type))
  );
}

export function enforcedOnSql(server: Server): RawBuilder<boolean> {
  return sql<boolean>`(org_bans.status = 'active' and ${targetsSql(server)}
    and org_bans.enforced_as && ${server.enforces}::text[])`;
}

/** `enforcedOn`, for a query that joins `servers`. */
export const ENFORCED_ON_JOINED = sql<boolean>`(org_bans.status = 'active'
  and (org_bans.scope is null or org_bans.scope = any(servers.scopes))
  and (org_bans.server_ids is null or servers.id = any(org_bans.server_ids))
  and org_bans.enforced_as && servers.enforces)`;

/** Sorts the longest first. Null is permanent. */
export function byLongest(a: { expiresAt: Date | null }, b: { expiresAt: Date | null }): number {
  const end = ({ expiresAt }: typeof a): number => expiresAt?.getTime() ?? Number.MAX_SAFE_INTEGER;
  return end(b) - end(a);
}
