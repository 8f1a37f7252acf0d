import { randomUUID } from 'node:crypto';
import type { GameId } from '../../adapters/adapter.ts';
import type { Change } from '../access/change.ts';
import { insertMany, slices } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import { type Enforcement, enforcementsOf } from '../identifiers/enforced.ts';
import { idKey } from '../identifiers/key.ts';
import { type Identifier, isGameId } from '../identifiers/parse.ts';
import { groupBy } from '../platform/group-by.ts';
import { type HeldId, idsLinkedBy, idsOfAccounts, linkedMemberOf, lookUpIds } from '../players/queries.ts';
import { doubtfulClaims, isLeftOutUnasked } from './claims.ts';
import { userIdsAmong } from './player-list.ts';
import { identifierOf, lastBanNumber } from './queries.ts';

/** `claimed` marks an id that a ban on a member reaches only through their claim. */
export type Cover = GameId & { claimed?: boolean };

export type NewBan = Pick<Ban, 'identifierType' | 'identifierValue' | 'reason' | 'expiresAt'> &
  Partial<Omit<Ban, 'id' | 'orgId' | 'number' | 'enforcedAs' | 'revision'>> & {
    /** Game ids to cover besides those that we know to belong to it. */
    covers?: Cover[];
    /** Game ids that stay off it: taken off the ban that it replaces, or claims that staff chose to leave out. */
    takenOff?: Cover[];
    /** Its doubtful claims are decided: those not in `takenOff` are covered. */
    claimsDecided?: boolean;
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
    const undecided = slice.filter(({ claimsDecided }) => !claimsDecided).map(identifierOf);
    const leftOut = groupBy(
      (await doubtfulClaims(tx, userIdsAmong(undecided))).filter(isLeftOutUnasked).flatMap(({ ids }) => ids),
      (id) => id.claimantDiscordId,
    );
    const rows = slice.map((ban, index) => {
      const { covers, takenOff } = coverOf(
        ban,
        known(identifierOf(ban)),
        leftOut.get(ban.identifierValue) ?? [],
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
        mistake: ban.mistake ?? false,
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

/** The ids that a new ban covers, and those that it is known to leave out. */
function coverOf(
  ban: NewBan,
  known: readonly (GameId & Partial<HeldId>)[],
  leftOut: readonly GameId[],
): Record<'covers' | 'takenOff', Required<Cover>[]> {
  const rows = new Map<string, Required<Cover>>();
  const onMember = ban.identifierType === 'discord_id';
  const linked = known.map(({ type, value, claimantDiscordId }) => ({
    type,
    value,
    claimed: onMember && !!claimantDiscordId,
  }));
  const named = new Set(ban.covers?.map(idKey));
  const off = [...(ban.takenOff ?? []), ...leftOut.filter((id) => !named.has(idKey(id)))];
  const given: Cover[] = [...linked, ...(ban.covers ?? []), ...off];
  for (const { type, value, claimed } of given) {
    const key = idKey({ type, value });
    // An id that the member once proved stays proved, though they have unlinked it and claimed it again.
    const asClaim = claimed !== false && (rows.get(key)?.claimed ?? claimed ?? false);
    rows.set(key, { type, value, claimed: asClaim });
  }
  const offKeys = new Set(off.map(idKey));
  const all = [...rows.values()];
  return {
    covers: all.filter((id) => !offKeys.has(idKey(id))),
    takenOff: all.filter((id) => offKeys.has(idKey(id))),
  };
}

export function enforcedAs(
  ban: Pick<NewBan, 'identifierType' | 'identifierValue' | 'shadow'>,
  covers: readonly GameId[],
): Enforcement[] {
  if (ban.shadow) return [];
  const watched = ban.identifierType === 'ip' || ban.identifierType === 'name';
  return watched ? enforcementsOf(identifierOf(ban)) : [...new Set(covers.map(({ type }) => type))];
}

/** For a game id, every id of its account; for a Discord id, every id that the member owns or claims. */
async function gameIdsOf(
  { db, org }: Change,
  identifiers: Identifier[],
): Promise<(identifier: Identifier) => (GameId | HeldId)[]> {
  const held = await lookUpIds(db, org.id, identifiers.filter(isGameId));
  const accountIds = [...held.values()].map(({ accountId }) => accountId);
  const discordIds = userIdsAmong(identifiers);
  const ofAccounts = groupBy(
    accountIds.length ? await idsOfAccounts(db, org.id, accountIds) : [],
    (id) => id.accountId,
  );
  const ofMembers = groupBy(
    discordIds.length ? await idsLinkedBy(db, org.id, discordIds) : [],
    linkedMemberOf,
  );
  return (identifier) => {
    if (isGameId(identifier))
      return ofAccounts.get(held.get(idKey(identifier))?.accountId ?? '') ?? [identifier];
    return (identifier.type === 'discord_id' && ofMembers.get(identifier.value)) || [];
  };
}
