import type { Change } from '../access/change.ts';
import type { Ban } from '../db/tables.ts';
import { coveredIds } from './queries.ts';

type BanAction =
  | 'ban_created'
  | 'ban_updated'
  | 'ban_deleted'
  | 'ban_expired'
  | 'ban_sync_requested'
  | 'ban_marked_mistake'
  | 'ban_unmarked_mistake';

export async function auditBan(tx: Change, action: BanAction, ban: Ban, details = {}): Promise<void> {
  const { number, identifierType, identifierValue } = ban;
  const covered = await coveredIds(tx.db, [ban.id]);
  await tx.audit({
    action,
    resourceType: 'org_ban',
    resourceId: ban.id,
    subjects: [identifierValue, ...covered.map(({ value }) => value)],
    details: { number, identifierType, identifierValue, mistake: ban.mistake || undefined, ...details },
  });
}
