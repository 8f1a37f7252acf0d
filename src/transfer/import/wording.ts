import type { Button } from '../../access/outbox/message.ts';
import { listOf, plural } from '../../platform/text.ts';
import type { ImportSummary } from './summary.ts';

/** `3 bans and 1 group`, leaving out what there is none of. */
export function tally(counts: Record<string, number>): string {
  const parts = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? plural(count, what) : []));
  return listOf(parts) || 'nothing';
}

export function whatItAdds({ bans, members, groups }: ImportSummary): string {
  return tally({
    ban: bans.added,
    'lengthened ban': bans.lengthened,
    'past ban': bans.history,
    group: groups.filter(({ isNew }) => isNew).length,
    member: members.added,
    'past member': members.expired,
  });
}

export function undoButton(importId: string): Button {
  return { label: 'Undo import', action: 'import-undo', args: [importId] };
}
