import { system } from '../access/actor.ts';
import { change } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import { bold, plain } from '../platform/markdown.ts';
import { isChecked } from '../servers/check.ts';
import type { Round } from './round.ts';

/**
 * Stores what the connection warns of, and tells staff of each new warning once. Only a check that staff asked for
 * clears one, since a new connection may not have come across it again yet.
 */
export function recordWarnings(round: Round, present: string[]): Promise<void> {
  return isChecked(round.server) ? addWarnings(round, present) : store(round, present);
}

/** Clears none, so it also suits a round that was cut short. */
export function addWarnings(round: Round, present: string[]): Promise<void> {
  return store(round, [...new Set([...round.server.warnings, ...present])]);
}

async function store({ app, server }: Round, warnings: string[]): Promise<void> {
  const fresh = warnings.filter((warning) => !server.warnings.includes(warning));
  if (fresh.length === 0 && warnings.length === server.warnings.length) return;
  await change(app, system(server.orgId), 'manager', async (tx) => {
    await tx.db.updateTable('servers').set({ warnings }).where('id', '=', server.id).execute();
    for (const warning of fresh) await postAlert(tx, { text: `⚠️ ${bold(server.name)}: ${plain(warning)}` });
  });
}
