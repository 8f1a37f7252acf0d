import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { authorityOf } from '../../access/authority.ts';
import { type Change, change, viewBeforeChange } from '../../access/change.ts';
import { requireNotOwn } from '../../access/own-bans.ts';
import { bansHitting, bansOfHits, identifierOf } from '../../bans/queries.ts';
import { isOnAny } from '../../bans/sanctions/queries.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { anonymiseGifts } from '../../orgs/holdings.ts';
import { conflict, requireConfirmation } from '../../platform/errors.ts';
import { listOf } from '../../platform/text.ts';
import { addressesOfPlayers } from '../../players/alts.ts';
import { resolvePerson } from '../../players/find.ts';
import type { PlayerRef } from '../../players/resolve.ts';
import { touchPlayers } from '../../players/touch.ts';
import { reseatLimited } from '../../whitelist/groups/seats.ts';
import { scrubSettledBans } from './scrub-bans.ts';
import { anonymiseAudit, anonymiseDeeds, dropMessages, FORGOTTEN, mentions, redactIds } from './traces.ts';
import { type Erasure, whomToErase } from './whom.ts';

export interface Forgotten {
  /** The numbers of the active bans, which keep their ids and reason until they end. */
  activeBans: number[];
  /** The numbers of the ended bans, which keep their ids until every server has the unban. */
  unsyncedBans: number[];
}

/** Erases a person. `player` may be their player's UUID. */
export async function forgetPlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef; confirmed?: boolean | undefined },
): Promise<Forgotten> {
  await viewBeforeChange(app, actor, 'manager');
  const key = await resolvePerson(app, actor, input.player);
  return change(app, actor, 'manager', async (tx) => {
    const { db, org } = tx;
    const person = await whomToErase(tx, key);
    if (person.discordId) await requireNotStaff(tx, person.discordId);
    const addresses = await addressesOfPlayers(tx, person.playerIds);
    const marks: Identifier[] = [
      ...addresses.map(({ address }) => ({ type: 'ip', value: address }) as const),
      ...person.held.flatMap(({ name }) => (name ? [{ type: 'name', value: name } as const] : [])),
    ];
    const everything = [...person.identifiers, ...marks];
    const hits = await bansHitting(db, org.id, everything, { ended: true });
    const own = bansOfHits(hits).filter((ban) => everything.some((each) => isOn(ban, each)));
    // Forgetting an id also forgets who had linked it, after which they could lift its ban.
    await requireNotOwn(tx, bansOfHits(await bansHitting(db, org.id, person.identifiers)));
    requireConfirmation(input.confirmed, warning(person, own));

    const values = person.identifiers.map(({ value }) => value);
    const waiting = await queueBans(tx, own, values);
    const appealIds = await dropAppeals(tx, person, own);
    const { playerIds } = person;
    const traces = { values, resourceIds: [...playerIds, ...appealIds, ...own.map(({ id }) => id)] };
    await dropModeration(tx, person);
    await anonymiseAudit(tx, traces);
    await dropMessages(tx, traces);
    await redactIds(tx, values);
    tx.signal('bans');
    tx.signal('erased');
    await eraseRows(tx, person, [...values, ...playerIds]);
    const scrubbed = await scrubSettledBans(tx);
    await tx.audit({
      action: 'player_forgotten',
      resourceType: 'player',
      resourceId: FORGOTTEN,
      details: { bans: scrubbed.length },
    });
    const left = waiting.filter(({ id }) => !scrubbed.includes(id));
    const numbers = (active: boolean): number[] =>
      left.filter(({ status }) => (status === 'active') === active).map(({ number }) => number);
    return { activeBans: numbers(true), unsyncedBans: numbers(false) };
  });
}

/** A ban on a range that holds their address is not theirs. */
function isOn(ban: Ban, { type, value }: Identifier): boolean {
  const on = identifierOf(ban);
  return on.type === type && on.value.toLowerCase() === value.toLowerCase();
}

/** Otherwise it would be a way round the rules on who may remove staff. */
async function requireNotStaff({ db, org }: Change, discordId: string): Promise<void> {
  if ((await authorityOf(db, org, discordId)).rank !== 'member')
    throw conflict('They are staff here. Take their level away first, with /staff remove or in their roles.');
  const key = await db
    .selectFrom('apiKeys')
    .select('name')
    .where((eb) => eb.and({ orgId: org.id, createdById: discordId }))
    .where('revokedAt', 'is', null)
    .executeTakeFirst();
  if (key)
    throw conflict(`The API key "${key.name}" acts in their name. Revoke it first, with /apikey revoke.`);
}

function warning({ player, discordId, held, identifiers, spared }: Erasure, bans: Ban[]): string {
  const member = discordId ? [player?.username ?? `the Discord user ${discordId}`] : [];
  const who = listOf([...member, ...identifiers.filter(isGameId).map(formatIdentifier)]);
  const active = bans.filter(({ status }) => status === 'active').map(({ number }) => `#${number}`);
  const claimed = held.filter((id) => id.claimantDiscordId).map(formatIdentifier);
  return [
    `This erases ${who}: links, names, addresses, notes, groups, appeals, kicks, warnings, watches and ended bans, and their part in the audit. It cannot be undone.`,
    ...(claimed.length > 0
      ? [`They only claimed ${listOf(claimed)}. If that may be somebody else, /player unlink it first.`]
      : []),
    ...(spared.length > 0
      ? [
          `They only claimed ${listOf(spared.map(formatIdentifier))}, which has a seat, seeding time, a note or an earlier record of its own. It is unlinked and kept: if it is theirs, forget that id too.`,
        ]
      : []),
    ...(active.length > 0 ? [`Still in force, with ids and reason only: ban ${listOf(active)}.`] : []),
    ...(player?.roleIds.length
      ? ['They hold a linked role, so they will be recorded again unless it is taken away.']
      : []),
  ].join('\n');
}

/** Strips their own bans to what enforcing needs, and lists every ban that has one of their ids, to be scrubbed. */
async function queueBans({ db, org }: Change, own: Ban[], values: string[]): Promise<Ban[]> {
  const ownIds = own.map(({ id }) => id);
  await db
    .updateTable('orgBans')
    .set({ note: null, evidence: [], liftReason: null })
    .where(oneOf('id', ownIds))
    .execute();
  const covering = db.selectFrom('banIdentifiers').select('banId').where(oneOf('value', values));
  const others = await db
    .selectFrom('orgBans')
    .selectAll()
    .where('orgId', '=', org.id)
    .where('id', 'in', covering)
    .where((eb) => eb.not(oneOf('id', ownIds)))
    .execute();
  const bans = [...own, ...others].sort((a, b) => a.number - b.number);
  const jobs = bans.map(({ id }) => ({
    orgId: org.id,
    banId: id,
    onlyValues: ownIds.includes(id) ? null : values,
  }));
  if (jobs.length > 0) await db.insertInto('bansToScrub').values(jobs).execute();
  return bans;
}

async function dropAppeals(
  { db, org }: Change,
  { discordId, identifiers }: Erasure,
  own: Ban[],
): Promise<string[]> {
  const values = identifiers.map(({ value }) => value);
  const gone = await db
    .deleteFrom('appeals')
    .where('orgId', '=', org.id)
    .where(
      sql<boolean>`(discord_id = ${discordId} or steam_id = any(${values}) or ban_id = any(${own.map(({ id }) => id)}))`,
    )
    .returning('id')
    .execute();
  return gone.map(({ id }) => id);
}

async function dropModeration({ db, org }: Change, { identifiers }: Erasure): Promise<void> {
  for (const table of ['sanctions', 'watches'] as const)
    await db.deleteFrom(table).where('orgId', '=', org.id).where(isOnAny(identifiers)).execute();
  // An order that a stopped process left open still holds the ids that it was to look for.
  await db
    .updateTable('sanctionOrders')
    .set({ idKeys: [], state: 'unreachable' })
    .where('state', '=', 'waiting')
    .where(sql<boolean>`id_keys && ${identifiers.map(idKey)}::text[]`)
    .where('sanctionId', 'in', db.selectFrom('sanctions').select('id').where('orgId', '=', org.id))
    .execute();
}

async function eraseRows(
  tx: Change,
  { playerIds, discordId, spared }: Erasure,
  values: string[],
): Promise<void> {
  const { db, org } = tx;
  await db
    .deleteFrom('drafts')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`(user_id = ${discordId} or ${mentions('call', values)})`)
    .execute();
  await db
    .updateTable('banEntries')
    .set({ playerName: null })
    .where('serverId', 'in', db.selectFrom('servers').select('id').where('orgId', '=', org.id))
    .where('orgBanId', 'is', null)
    .where(oneOf('identifierValue', values))
    .execute();
  await db
    .updateTable('leftBehind')
    .set({ playerName: null })
    .where('orgId', '=', org.id)
    .where(oneOf('value', values))
    .execute();
  if (discordId) {
    await anonymiseDeeds(tx, discordId);
    await anonymiseGifts(tx, discordId, FORGOTTEN);
    for (const table of ['linkChallenges', 'webSessions', 'usernames'] as const) {
      await db
        .deleteFrom(table)
        .where((eb) => eb.and({ orgId: org.id, discordId }))
        .execute();
    }
    await db
      .deleteFrom('groupModerators')
      .where('discordId', '=', discordId)
      .where('groupId', 'in', db.selectFrom('groups').select('id').where('orgId', '=', org.id))
      .execute();
  }
  const left = await db
    .deleteFrom('memberships')
    .where(oneOf('playerId', playerIds))
    .returning('groupId')
    .execute();
  const claimants = await db
    .selectFrom('accounts')
    .select('claimantId')
    .where(oneOf('playerId', playerIds))
    .execute();
  await touchPlayers(
    tx,
    claimants.flatMap(({ claimantId }) => claimantId ?? []),
  );
  for (const { accountId } of spared)
    await db
      .updateTable('accounts')
      .set({ claimantId: null, linkedAt: null })
      .where('id', '=', accountId)
      .execute();
  await db.deleteFrom('players').where(oneOf('id', playerIds)).execute();
  await reseatLimited(
    tx,
    left.map(({ groupId }) => groupId),
  );
  tx.signal('whitelist', { playerIds });
}
