import type { Actor } from '../access/actor.ts';
import type { Change } from '../access/change.ts';
import { actorName, postLog } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, BanEntry, Db } from '../db/tables.ts';
import { canEnforce } from '../identifiers/enforced.ts';
import { idKey } from '../identifiers/key.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { hideAddress, showIdentifier } from '../identifiers/show.ts';
import { notFound } from '../platform/errors.ts';
import { bold } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import { identifiersOfPerson, lookUpIds } from '../players/queries.ts';
import { touchPlayers } from '../players/touch.ts';
import { serversOf } from '../servers/queries.ts';
import { PENDING } from './entries.ts';
import { changeWithBrake, requireNotOwnIds } from './guards.ts';
import { coveredIds, identifierOf } from './queries.ts';
import { byLongest, enforcedOn } from './reach.ts';

/** A ban that one server has of its own: made in the game, or left there when ours was lifted. */
export type ServerOnlyBan = BanEntry & { identifier: Identifier; serverName: string };

export function entryIdentifier({ identifierType, identifierValue }: BanEntry): Identifier | undefined {
  return identifierType && identifierValue ? { type: identifierType, value: identifierValue } : undefined;
}

export function asServerOnly(entries: (BanEntry & { serverName: string })[]): ServerOnlyBan[] {
  return entries.flatMap((entry) => {
    const identifier = entryIdentifier(entry);
    return identifier ? [{ ...entry, identifier }] : [];
  });
}

async function serverOnlyWhere(
  db: Db,
  orgId: string,
  column: string,
  values: (string | number)[],
): Promise<ServerOnlyBan[]> {
  const entries = await db
    .selectFrom('banEntries')
    .innerJoin('servers', 'servers.id', 'serverId')
    .selectAll('banEntries')
    .select('servers.name as serverName')
    .where('orgId', '=', orgId)
    .where('orgBanId', 'is', null)
    .where(oneOf(column, values))
    .orderBy('servers.name')
    .execute();
  return asServerOnly(entries);
}

/** One that was lifted is here until its server confirms the removal, and is gone afterwards. */
export function serverOnlyBansById(db: Db, orgId: string, ids: number[]): Promise<ServerOnlyBan[]> {
  return serverOnlyWhere(db, orgId, 'banEntries.id', ids);
}

export async function serverOnlyBansOn(
  db: Db,
  orgId: string,
  identifiers: readonly Identifier[],
  kind: 'ban' | 'announced' = 'ban',
): Promise<ServerOnlyBan[]> {
  const keys = new Set(identifiers.map(idKey));
  const found = await serverOnlyWhere(
    db,
    orgId,
    'identifierValue',
    identifiers.map(({ value }) => value),
  );
  return found.filter(({ action, identifier }) => action === kind && keys.has(idKey(identifier)));
}

/** Lifts this server-only ban, and every other on the same person. */
export function liftServerOnlyBans(
  app: App,
  actor: Actor,
  input: { entryId: number },
): Promise<ServerOnlyBan[]> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const { db, org } = tx;
    const [named] = await serverOnlyBansById(db, org.id, [input.entryId]);
    const bans = named
      ? await serverOnlyBansOn(db, org.id, await identifiersOfPerson(db, org.id, named.identifier))
      : [];
    if (!named || bans.length === 0)
      throw notFound('That in-game ban is gone already. /bans shows what is left.');
    await requireNotOwnIds(
      tx,
      bans.map(({ identifier }) => identifier),
    );
    await brake(1);
    await db
      .updateTable('banEntries')
      .set({ ...PENDING, action: 'unban', urgent: true, revision: org.revision })
      .where(
        oneOf(
          'id',
          bans.map(({ id }) => id),
        ),
      )
      .execute();
    const servers = [...new Set(bans.map(({ serverName }) => serverName))];
    await tx.audit({
      action: 'ban_deleted',
      resourceType: 'server_ban',
      resourceId: String(named.id),
      subjects: bans.map(({ identifier }) => identifier.value),
      details: { identifierType: named.identifierType, identifierValue: named.identifierValue, servers },
    });
    const subject = showIdentifier(hideAddress(named.identifier));
    await postLog(tx, {
      text: `🔓 ${actorName(actor)} lifted the in-game ban of ${subject} on ${listOf(servers.map(bold))}.`,
    });
    await serverOnlyChanged(
      tx,
      bans.map(({ identifier }) => identifier),
    );
    return bans;
  });
}

/** Call after server-only bans on these identifiers came or went. */
export async function serverOnlyChanged(
  tx: Change,
  identifiers: Identifier[],
  serverId?: string,
): Promise<void> {
  const held = await lookUpIds(tx.db, tx.org.id, identifiers);
  await touchPlayers(
    tx,
    [...held.values()].map(({ playerId }) => playerId),
  );
  tx.signal('bans', { serverId });
}

/** Gives each server that enforces the ban a copy of its own, unless it has a longer one. */
export async function keepAsServerOnly({ db, org }: Change, ban: Ban): Promise<void> {
  const covered = (await coveredIds(db, [ban.id])).filter(({ removed }) => !removed);
  const identifiers: Identifier[] = covered.length > 0 ? covered : [identifierOf(ban)];
  const held = await serverOnlyBansOn(db, org.id, identifiers);
  const { reason, expiresAt } = ban;
  const copy = {
    ...PENDING,
    action: 'ban',
    reason,
    expiresAt,
    untilText: null,
    urgent: true,
    revision: org.revision,
  } as const;
  for (const server of (await serversOf(db, org.id)).filter((each) => enforcedOn(ban, each))) {
    for (const { type, value } of identifiers.filter((id) => canEnforce(server, id))) {
      const own = held.find((entry) => entry.serverId === server.id && entry.identifierValue === value);
      if (own && byLongest(own, ban) <= 0) continue;
      await db
        .insertInto('banEntries')
        .values({ ...copy, serverId: server.id, identifierType: type, identifierValue: value })
        .onConflict((row) =>
          row
            .columns(['serverId', 'identifierValue', 'identifierType'])
            .where('orgBanId', 'is', null)
            .doUpdateSet(copy),
        )
        .execute();
    }
  }
}
