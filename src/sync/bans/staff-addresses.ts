import { sql } from 'kysely';
import type { GameId } from '../../../adapters/adapter.ts';
import { bansById } from '../../bans/queries.ts';
import { isSparedBy } from '../../bans/wide-bans.ts';
import { oneOf } from '../../db/sql.ts';
import { groupBy } from '../../platform/group-by.ts';
import { lookUpIds } from '../../players/queries.ts';
import type { Round } from '../round.ts';
import type { WantedBan } from './plan.ts';

// An address ban never keeps out staff whom its maker could not ban in person. A game's own list makes no
// exceptions, so such a ban is withheld from it.

export const WITHHELD =
  "Staff whom this ban's maker could not ban play from that address, and the game would shut them out too. Lift this ban, and ban the player instead.";

/** Takes out the address bans that would hit such staff, going by the addresses at which they have been seen. */
export async function sparingStaff(round: Round, wanted: WantedBan[]): Promise<WantedBan[]> {
  const addresses = wanted.filter(({ id }) => id.type === 'ip').map(({ id }) => id.value);
  if (addresses.length === 0) return wanted;
  const seen = await round.app.db
    .selectFrom('addresses')
    .innerJoin('identifiers', 'identifiers.accountId', 'addresses.accountId')
    .select(['address', 'type', 'value'])
    .where('orgId', '=', round.server.orgId)
    .where(oneOf('address', addresses))
    .execute();
  const idsAt = groupBy(seen, ({ address }) => address);
  const spared: WantedBan[] = [];
  for (const each of wanted) spared.push(await sparing(round, each, idsAt.get(each.id.value) ?? []));
  return spared;
}

/** Notes the address of such staff whom a ban has just put off the server. True if there were any. */
export async function noteCaughtStaff(round: Round, wanted: WantedBan, caught: GameId[]): Promise<boolean> {
  const { app, server } = round;
  let noted = false;
  for (const { type, value, accountId } of (await lookUpIds(app.db, server.orgId, caught)).values()) {
    if (!(await sparing(round, wanted, [{ type, value }])).withheld?.length) continue;
    noted = true;
    await sql`
      insert into addresses (account_id, address, last_seen_at)
      select ${accountId}, ${wanted.id.value}, ${app.clock.now()} from orgs where id = ${server.orgId} and address_days > 0
      on conflict (account_id, address) do update set last_seen_at = excluded.last_seen_at
    `.execute(app.db);
  }
  return noted;
}

async function sparing({ app, server }: Round, wanted: WantedBan, ids: GameId[]): Promise<WantedBan> {
  if (ids.length === 0) return wanted;
  const { ours, serverOnly } = wanted;
  const bans = await bansById(
    app.db,
    ours.map(({ id }) => id),
  );
  // One with no date in the game's words is a copy of our ban that staff left on this server.
  const copy = serverOnly?.action === 'ban' && serverOnly.untilText === null ? [undefined] : [];
  const withheld: (string | undefined)[] = [];
  for (const ban of [...bans, ...copy]) {
    const spares = await Promise.all(ids.map((id) => isSparedBy(app.db, server.orgId, [id], ban)));
    if (spares.includes(true)) withheld.push(ban?.id);
  }
  return {
    id: wanted.id,
    ours: ours.filter(({ id }) => !withheld.includes(id)),
    serverOnly: serverOnly && withheld.includes(undefined) ? { ...serverOnly, action: 'unban' } : serverOnly,
    withheld,
  };
}

/** Queues again each address ban that is in the game's list, though it would now be withheld. */
export async function requeueWithheld({ app, server }: Round, wanted: WantedBan[]): Promise<void> {
  for (const { id, withheld = [] } of wanted) {
    for (const banId of withheld) {
      await app.db
        .updateTable('banEntries')
        .set({ syncStatus: 'pending' })
        .where((eb) => eb.and({ serverId: server.id, action: 'ban', syncStatus: 'synced' }))
        .where((eb) => eb.and(banId ? { orgBanId: banId } : { orgBanId: null, identifierValue: id.value }))
        .execute();
    }
  }
}
