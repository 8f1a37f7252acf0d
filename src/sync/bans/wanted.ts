import type { BanTarget } from '../../../adapters/adapter.ts';
import { bansCovering } from '../../bans/queries.ts';
import { enforcedOnSql } from '../../bans/reach.ts';
import { oneOf } from '../../db/sql.ts';
import { idKey } from '../../identifiers/key.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Round } from '../round.ts';
import type { WantedBan } from './plan.ts';
import { sparingStaff } from './staff-addresses.ts';

/** Every ban that asks this server to keep each of these ids out. */
export async function wantedBans(round: Round, ids: readonly BanTarget[]): Promise<WantedBan[]> {
  const { app, server } = round;
  const values = ids.map(({ value }) => value);
  const ourBans = bansCovering(app.db, server.orgId, ids)
    .select(['type', 'value', 'orgBans.id', 'number', 'reason', 'expiresAt'])
    .where(enforcedOnSql(server));
  const serverOnlyBans = app.db
    .selectFrom('banEntries')
    .selectAll()
    .where('serverId', '=', server.id)
    .where('orgBanId', 'is', null)
    .where(oneOf('identifierValue', values));
  const addressBans = app.db
    .selectFrom('orgBans')
    .select(['identifierType as type', 'identifierValue as value', 'id', 'number', 'reason', 'expiresAt'])
    .where((eb) => eb.and({ orgId: server.orgId, identifierType: 'ip' }))
    .where(oneOf('identifierValue', values))
    .where(enforcedOnSql(server));
  const [onIds, onAddresses, serverOnly] = await Promise.all([
    ourBans.execute(),
    ids.some(({ type }) => type === 'ip') ? addressBans.execute() : [],
    serverOnlyBans.execute(),
  ]);
  const oursOn = groupBy([...onIds, ...onAddresses], idKey);
  const serverOnlyOn = new Map(
    serverOnly.map((entry) => [`${entry.identifierType}:${entry.identifierValue}`, entry]),
  );
  const wanted = ids.map((id) => ({
    id,
    ours: oursOn.get(idKey(id)) ?? [],
    serverOnly: serverOnlyOn.get(idKey(id)),
  }));
  return sparingStaff(round, wanted);
}

/** Those of these ban numbers that the server should be enforcing. */
export async function enforcedNumbers({ app, server }: Round, numbers: number[]): Promise<Set<number>> {
  if (numbers.length === 0) return new Set();
  const bans = await app.db
    .selectFrom('orgBans')
    .select('number')
    .where('orgId', '=', server.orgId)
    .where(oneOf('number', numbers))
    .where(enforcedOnSql(server))
    .execute();
  return new Set(bans.map(({ number }) => number));
}
