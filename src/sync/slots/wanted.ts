import type { GameId } from '../../../adapters/adapter.ts';
import type { Db, Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { lookUpIds } from '../../players/queries.ts';
import { groupsOf } from '../../whitelist/groups/queries.ts';
import { whitelistOf } from '../../whitelist/groups/standings.ts';
import { readLedger } from './ledger.ts';

export interface WantedSlots {
  /** It shows every change up to this revision of the org. */
  revision: number;
  /** Each player's ids. */
  players: GameId[][];
}

/** Everyone on the server's whitelist. With `since`, only those whose place changed after that revision. */
export async function wantedSlots(db: Db, server: Server, now: Date, since = -1): Promise<WantedSlots> {
  const org = await db
    .selectFrom('orgs')
    .selectAll()
    .where('id', '=', server.orgId)
    .executeTakeFirstOrThrow();
  const question = { org, groups: await groupsOf(db, org.id), on: server, now };
  const listing = await whitelistOf(db, question, ({ revision }) => revision > since);
  const players = [...listing.values()].map((members) =>
    members.flatMap(({ ids }) => ids).filter(({ type }) => server.enforces.includes(type)),
  );
  return { revision: org.revision, players: players.filter((ids) => ids.length > 0) };
}

/** How many players the game's own list has yet to gain or lose. */
export async function countSlotsWaiting(db: Db, server: Server, now: Date): Promise<number> {
  const { whitelistMode: mode } = server;
  if (mode === 'off') return 0;
  const ledger = (await readLedger(db, server, mode)).map(({ id }) => id);
  const ours = new Set(ledger.map(idKey));
  const wanted = new Set((await wantedSlots(db, server, now)).players.flat().map(idKey));
  const changed = await wantedSlots(db, server, now, server.slotsRevision);
  const leaving = await lookUpIds(
    db,
    server.orgId,
    ledger.filter((id) => !wanted.has(idKey(id))),
  );
  const joining = changed.players.filter((ids) => !ids.some((id) => ours.has(idKey(id))));
  return joining.length + new Set([...leaving.values()].map(({ accountId }) => accountId)).size;
}
