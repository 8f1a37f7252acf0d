import type { Change } from '../access/change.ts';
import type { Server } from '../db/tables.ts';

/** Audits a change to a server, and wakes whatever depends on it. */
export async function recordServer(tx: Change, action: string, server: Server, details = {}): Promise<void> {
  await tx.audit({
    action,
    resourceType: 'server',
    resourceId: server.id,
    details: { name: server.name, ...details },
  });
  for (const topic of ['servers', 'bans', 'whitelist'] as const) tx.signal(topic, { serverId: server.id });
}
