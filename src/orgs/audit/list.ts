import { type RawBuilder, sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { view } from '../../access/change.ts';
import { valuesOfCaller } from '../../access/held-ids.ts';
import { atLeast, requireLevel } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import type { Row } from '../../db/tables.ts';
import { HIDDEN_ADDRESS } from '../../identifiers/show.ts';
import { parsePast } from '../../platform/duration.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import { storable } from '../../platform/text.ts';
import { identifiersWithClaims } from '../../players/queries.ts';
import { type PlayerRef, resolvePlayer } from '../../players/resolve.ts';

export type AuditRow = Omit<Row<'audit'>, 'subjects'> & { apiKeyName: string | null };

export interface AuditFilter extends PageRequest {
  actorId?: string | undefined;
  /** A whole action, or its start: `ban` matches every ban action. */
  action?: string | undefined;
  player?: PlayerRef | undefined;
  resourceId?: string | undefined;
  /** A date, or a length of time ago. */
  since?: string | undefined;
  until?: string | undefined;
}

/** Newest first. Only moderators and above see addresses. */
export async function listAudit(app: App, actor: Actor, filter: AuditFilter): Promise<Page<AuditRow>> {
  const { db, org, level, now } = await view(app, actor, 'viewer');
  let query = db
    .selectFrom('audit')
    .leftJoin('apiKeys', 'apiKeys.id', 'apiKeyId')
    .selectAll('audit')
    .select('apiKeys.name as apiKeyName')
    .where('audit.orgId', '=', org.id)
    .where(auditShownTo(actor));
  if (filter.actorId) query = query.where('actorId', '=', storable(filter.actorId));
  if (filter.action)
    query = query.where(sql<boolean>`starts_with(action, ${storable(filter.action).trim().toLowerCase()})`);
  if (filter.resourceId) query = query.where('resourceId', '=', storable(filter.resourceId));
  if (filter.since) query = query.where('audit.createdAt', '>=', parsePast(filter.since, now, 'since'));
  if (filter.until) query = query.where('audit.createdAt', '<', parsePast(filter.until, now, 'until'));
  if (filter.cursor !== undefined) query = query.where('audit.id', '<', cursorNumber(filter.cursor));
  if (filter.player) {
    const identifier = await resolvePlayer(app, actor, filter.player);
    if (identifier.type === 'ip') requireLevel(level, 'moderator');
    const values = (await identifiersWithClaims(db, org.id, identifier)).map(({ value }) => value);
    query = query.where(sql<boolean>`subjects && ${values}::text[]`);
  }
  const rows = await query
    .orderBy('audit.id', 'desc')
    .limit(filter.limit + 1)
    .execute();
  const shown = rows.map(({ subjects: _subjects, ...row }) =>
    atLeast(level, 'moderator') ? row : withoutAddresses(row),
  );
  return toPage(shown, filter.limit, ({ id }) => id);
}

/** The actions that this org's audit holds. */
export async function auditActions(app: App, actor: Actor): Promise<string[]> {
  const { db, org } = await view(app, actor, 'viewer');
  const latest = db
    .selectFrom('audit')
    .select('action')
    .where('orgId', '=', org.id)
    .where(auditShownTo(actor))
    .orderBy('id', 'desc')
    .limit(5_000);
  const rows = await db
    .selectFrom(latest.as('latest'))
    .select('action')
    .distinct()
    .orderBy('action')
    .execute();
  return rows.map(({ action }) => action);
}

/** Staff can be watched, or share a banned player's address, and must not read of that in the audit. */
export function auditShownTo({ orgId, id }: Actor): RawBuilder<boolean> {
  return sql<boolean>`not (resource_type in ('watch', 'evasion') and subjects && ${valuesOfCaller(orgId, id)})`;
}

function withoutAddresses(row: AuditRow): AuditRow {
  const details =
    row.details.identifierType === 'ip' ? { ...row.details, identifierValue: HIDDEN_ADDRESS } : row.details;
  return { ...row, details, address: row.address && HIDDEN_ADDRESS };
}
