import type { Actor } from '../access/actor.ts';
import { type Change, change, viewBeforeChange } from '../access/change.ts';
import { syncGuildBan } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, Server } from '../db/tables.ts';
import { notFound } from '../platform/errors.ts';
import { type PlayerRef, resolvePlayer } from '../players/resolve.ts';
import { requestCheck } from '../servers/check.ts';
import { findServer, serversOf } from '../servers/queries.ts';
import { PENDING } from './entries.ts';
import { bansOfPerson, findBan } from './queries.ts';
import { auditBan } from './record.ts';

/** Sends a ban, or its removal, again: to the named servers, or to all that it reached. */
export function resyncBan(
  app: App,
  actor: Actor,
  input: { banId: string; servers?: string[] | undefined },
): Promise<Ban> {
  return change(app, actor, 'moderator', async (tx) => {
    const ban = await findBan(tx, input.banId);
    await resend(tx, [ban], await chosenServers(tx, input.servers));
    return ban;
  });
}

/** Sends the player's active bans again or, when they have none, the removal of their latest. */
export async function resyncPlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef; server?: string | undefined },
): Promise<Ban[]> {
  await viewBeforeChange(app, actor, 'moderator');
  const identifier = await resolvePlayer(app, actor, input.player);
  return change(app, actor, 'moderator', async (tx) => {
    const all = await bansOfPerson(tx.db, tx.org.id, identifier, { ended: true });
    if (all.length === 0) throw notFound('That player has never been banned, so there is nothing to send.');
    const active = all.filter(({ status }) => status === 'active');
    const bans = active.length > 0 ? active : all.slice(0, 1);
    await resend(tx, bans, await chosenServers(tx, input.server === undefined ? undefined : [input.server]));
    return bans;
  });
}

/** Has one server, or every one, try all that failed, compare its whole list with ours and mend the difference. */
export function resyncServers(
  app: App,
  actor: Actor,
  input: { server?: string | undefined },
): Promise<Server[]> {
  return change(app, actor, 'moderator', async (tx) => {
    const asked: Server[] = [];
    for (const server of await chosenServers(tx, input.server === undefined ? undefined : [input.server])) {
      asked.push(await requestCheck(tx, server));
      await tx.audit({
        action: 'ban_sync_requested',
        resourceType: 'server',
        resourceId: server.id,
        details: { name: server.name },
      });
    }
    return asked;
  });
}

async function chosenServers(tx: Change, names: string[] | undefined): Promise<Server[]> {
  if (!names) return serversOf(tx.db, tx.org.id);
  const servers: Server[] = [];
  for (const name of names) servers.push(await findServer(tx, name));
  return servers;
}

async function resend(tx: Change, bans: Ban[], servers: Server[]): Promise<void> {
  await tx.db
    .updateTable('banEntries')
    .set({ ...PENDING, urgent: true, revision: tx.org.revision })
    .where(
      oneOf(
        'orgBanId',
        bans.map(({ id }) => id),
      ),
    )
    .where(
      oneOf(
        'serverId',
        servers.map(({ id }) => id),
      ),
    )
    .execute();
  for (const ban of bans) {
    await auditBan(tx, 'ban_sync_requested', ban, { servers: servers.map(({ name }) => name) });
    if (ban.guildBan) await syncGuildBan(tx, ban.identifierValue);
  }
  for (const server of servers.filter(({ lastError }) => lastError)) await requestCheck(tx, server);
  tx.signal('bans');
}
