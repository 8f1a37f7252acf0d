import { system } from '../access/actor.ts';
import { change } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import type { Server } from '../db/tables.ts';
import { SECOND } from '../platform/clock.ts';
import { bold, lines, plain, relative } from '../platform/markdown.ts';
import { plural } from '../platform/text.ts';
import { announceResults } from './bans/entries.ts';
import type { Round } from './round.ts';
import { changesWaiting } from './waiting.ts';

/** With no change waiting, a connection that is back within this is not worth a message. */
export const GRACE_MS = 6 * SECOND;

export interface Health {
  /** Null for a server that is not connected, or has no console. */
  connectedAt: Date | null;
  description?: string | undefined;
  playerCount: number | null;
  error: string | null;
  /** It has failed twice running, or in a way that will not mend itself. */
  lasting: boolean;
  /** It is not tried again until staff type a password. */
  awaitsPassword?: boolean;
}

/** Stores how the server is, and tells the log channel once when it fails and once when it recovers. */
export async function recordHealth(round: Round, health: Health): Promise<void> {
  const { app, server } = round;
  const now = app.clock.now();
  const failingSince = health.error ? (server.failingSince ?? now) : null;
  const next = {
    connectedAt: health.connectedAt,
    description: health.description ?? server.description,
    playerCount: health.playerCount,
    lastError: health.error,
    failingSince,
    checkedRevision: server.checkRevision,
  };
  const before = new Map(Object.entries(server));
  const changed = Object.entries(next).some(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(before.get(key)),
  );
  if (changed) await app.db.updateTable('servers').set(next).where('id', '=', server.id).execute();
  if (health.error !== server.lastError) {
    const about = { server: server.name, jobId: round.jobId };
    if (health.error) app.log.warn(about, health.error);
    else app.log.info(about, 'The server is working again');
  }

  if (!health.error && server.alerted) await alert(round, null, (waiting) => recoveredText(server, waiting));
  const trouble = health.connectedAt ? 'refusing' : 'unreachable';
  const news = health.error && health.lasting && server.alerted !== trouble;
  if (news && (await worthAlerting(round, health, failingSince))) {
    await alert(round, trouble, (waiting) => failedText(server, health, waiting));
  }
  if (changed) await announceResults(round);
}

async function worthAlerting({ app, server }: Round, health: Health, since: Date | null): Promise<boolean> {
  const org = await app.db
    .selectFrom('orgs')
    .select('logChannelId')
    .where('id', '=', server.orgId)
    .executeTakeFirst();
  if (!org?.logChannelId) return false;
  if (health.connectedAt || app.clock.now().getTime() - (since?.getTime() ?? 0) >= GRACE_MS) return true;
  return (await changesWaiting(app, server)).waiting > 0;
}

async function alert(
  { app, server }: Round,
  trouble: Server['alerted'],
  text: (waiting: number) => string,
): Promise<void> {
  const { waiting } = await changesWaiting(app, server);
  await change(app, system(server.orgId), 'manager', async (tx) => {
    const buttons = trouble ? [{ label: 'Retry', action: 'server-retry', args: [server.id] }] : [];
    const told = await postAlert(tx, { text: text(waiting), buttons });
    await tx.db
      .updateTable('servers')
      .set({ alerted: told ? trouble : null })
      .where('id', '=', server.id)
      .execute();
  });
}

function failedText(server: Server, health: Health, waiting: number): string {
  return lines(
    `🚨 ${bold(server.name)} ${health.connectedAt ? 'is refusing changes' : 'cannot be reached'}: ${plain(health.error ?? '')}`,
    `${plural(waiting, 'change is', 'changes are')} waiting. Nothing is lost: Gatehouse ${health.awaitsPassword ? 'waits for a password' : 'keeps trying'}, and will say when it works.`,
  );
}

function recoveredText(server: Server, waiting: number): string {
  return lines(
    `✅ ${bold(server.name)} has recovered${server.failingSince ? ` (it failed ${relative(server.failingSince)})` : ''}.`,
    waiting > 0
      ? `${plural(waiting, 'change is', 'changes are')} still on the way.`
      : 'No change is waiting.',
  );
}
