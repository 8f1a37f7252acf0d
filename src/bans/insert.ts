import { randomUUID } from 'node:crypto';
import type { GameId } from '../../adapters/adapter.ts';
import type { Change } from '../access/change.ts';
import { insertMany, slices } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import { distinctIds, idKey } from '../identifiers/key.ts';
import { type Identifier, type IdentifierType, isGameId } from '../identifiers/parse.ts';
import { groupBy } from '../platform/group-by.ts';
import { idsOfAccounts, idsOfMembers, lookUpIds } from '../players/queries.ts';
import { identifierOf, lastBanNumber } from './queries.ts';

export type NewBan = Pick<Ban, 'identifierType' | 'identifierValue' | 'reason' | 'expiresAt'> &
  Partial<Omit<Ban, 'id' | 'orgId' | 'number' | 'enforcedAs' | 'revision'>> & {
    /** Game ids to cover besides those that we know to belong to it. */
    covers?: GameId[];
    /** Game ids that staff took off the ban that this one replaces, and which stay off. */
    takenOff?: GameId[];
  };

/**
 * Writes bans, each covering the game ids that go with its identifier. Follow it with `publishBans` or
 * `publishManyBans`. The caller has made sure that none is a duplicate.
 */
export async function insertBans(
  tx: Change,
  bans: readonly NewBan[],
): Promise<{ ids: string[]; firstNumber: number }> {
  const { db, org, actor, now } = tx;
  const firstNumber = (await lastBanNumber(db, org.id)) + 1;
  const ids: string[] = [];
  for (const slice of slices(bans, 1_000)) {
    const known = await gameIdsOf(tx, slice.map(identifierOf));
    const rows = slice.map((ban, index) => {
      const takenOff = distinctIds(ban.takenOff ?? []);
      const covers = distinctIds([...known(identifierOf(ban)), ...(ban.covers ?? [])]).filter(
        (id) => !takenOff.some((off) => idKey(off) === idKey(id)),
      );
      const row: Ban = {
        id: randomUUID(),
        orgId: org.id,
        number: firstNumber + ids.length + index,
        identifierType: ban.identifierType,
        identifierValue: ban.identifierValue,
        reason: ban.reason,
        note: ban.note ?? null,
        evidence: ban.evidence ?? [],
        scope: ban.scope ?? null,
        serverIds: ban.serverIds ?? null,
        shadow: ban.shadow ?? false,
        enforcedAs: enforcedAs(ban, covers),
        guildBan: ban.guildBan ?? null,
        dm: null,
        bannedAt: ban.bannedAt ?? now,
        expiresAt: ban.expiresAt,
        createdById: ban.createdById === undefined ? actor.id : ban.createdById,
        status: ban.status ?? 'active',
        liftedAt: ban.liftedAt ?? null,
        liftedById: ban.liftedById ?? null,
        liftReason: ban.liftReason ?? null,
        replaced: ban.replaced ?? false,
        feedId: ban.feedId ?? null,
        feedName: ban.feedName ?? null,
        importId: ban.importId ?? null,
        revision: org.revision,
      };
      return { row, covers, takenOff };
    });
    await insertMany(
      db,
      'orgBans',
      rows.map(({ row }) => row),
    );
    await insertMany(
      db,
      'banIdentifiers',
      rows.flatMap(({ row, covers, takenOff }) => [
        ...covers.map((id) => ({ banId: row.id, ...id, removed: false })),
        ...takenOff.map((id) => ({ banId: row.id, ...id, removed: true })),
      ]),
    );
    ids.push(...rows.map(({ row }) => row.id));
  }
  return { ids, firstNumber };
}

export function enforcedAs(
  ban: Pick<NewBan, 'identifierType' | 'shadow'>,
  covers: readonly GameId[],
): IdentifierType[] {
  if (ban.shadow) return [];
  const watched = ban.identifierType === 'ip' || ban.identifierType === 'name';
  return watched ? [ban.identifierType] : [...new Set(covers.map(({ type }) => type))];
}

/** For a game id, every id of its account; for a Discord id, every id that the member holds. */
async function gameIdsOf(
  { db, org }: Change,
  identifiers: Identifier[],
): Promise<(identifier: Identifier) => GameId[]> {
  const held = await lookUpIds(db, org.id, identifiers.filter(isGameId));
  const accountIds = [...held.values()].map(({ accountId }) => accountId);
  const discordIds = identifiers.filter(({ type }) => type === 'discord_id').map(({ value }) => value);
  const ofAccounts = groupBy(
    accountIds.length ? await idsOfAccounts(db, org.id, accountIds) : [],
    (id) => id.accountId,
  );
  const ofMembers = groupBy(
    discordIds.length ? await idsOfMembers(db, org.id, discordIds) : [],
    (id) => id.discordId,
  );
  return (identifier) => {
    if (isGameId(identifier))
      return ofAccounts.get(held.get(idKey(identifier))?.accountId ?? '') ?? [identifier];
    return (identifier.type === 'discord_id' && ofMembers.get(identifier.value)) || [];
  };
}
