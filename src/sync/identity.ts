import { randomBytes } from 'node:crypto';
import { type Connection, GameError } from '../../adapters/adapter.ts';
import type { Server } from '../db/tables.ts';
import { isChecked } from '../servers/check.ts';
import { takeBackByAddress, takeBackByName } from '../servers/left-behind.ts';
import { serverById } from '../servers/queries.ts';
import { originalOf, recordTwins, releaseTwins, twinMessage } from '../servers/twins.ts';
import { BanListReader } from './bans/list-reader.ts';
import type { Round } from './round.ts';

// Which game server a console belongs to: known by its address, and by a token that appears in its log.

/** Throws if the server is a twin. Staff can release one by testing it while its original is failing. */
export async function requireNoTwin({ app, server }: Round): Promise<void> {
  const original = await originalOf(app.db, server);
  if (!original) return;
  if (!isChecked(server) && original.lastError && !original.connectedAt) await releaseTwins(app.db, server);
  else throw new GameError('refused', twinMessage(server, original));
}

/** Call after each login, before anything is sent. Only a login counts, so nobody can block a server by naming it. */
export async function identify(round: Round, connection: Connection, address: string): Promise<void> {
  const { app, server } = round;
  if (!connection.bans && !connection.slots) return;
  if (server.consoleAddress && server.consoleAddress !== address) await releaseTwins(app.db, server);
  const consoleToken = randomBytes(16).toString('hex');
  await app.db
    .updateTable('servers')
    .set({ consoleAddress: address, consoleToken })
    .where('id', '=', server.id)
    .execute();
  await meet(round, 'consoleAddress', address);
  await connection.showToken?.(consoleToken);
  await requireNoTwin({ ...round, server: await current(round) });
  if ((await takeBackByAddress(app.db, server, address)) || server.consoleAddress) return;
  // We have never sent anything to this address, so a row of ours in its ban list came with the game server.
  const { bans } = connection;
  if (bans) await takeBackByName(app.db, server, () => new BanListReader().holdsOurRows(round, bans));
}

/** Another connection to this game server has shown its token. */
export function onTokenSeen(round: Round, token: string): Promise<void> {
  return meet(round, 'consoleToken', token);
}

async function meet(round: Round, sign: 'consoleAddress' | 'consoleToken', value: string): Promise<void> {
  const { app, server } = round;
  const others = await app.db
    .selectFrom('servers')
    .selectAll()
    .where(sign, '=', value)
    .where('id', '<>', server.id)
    // A server that is failing may have left that address. It looks for twins itself when it is back.
    .$if(sign === 'consoleAddress', (query) =>
      query.where((eb) => eb.or([eb('lastError', 'is', null), eb('connectedAt', 'is not', null)])),
    )
    .execute();
  for (const other of others) {
    const twin = await recordTwins(app.db, server, other);
    if (twin === server) throw new GameError('refused', twinMessage(server, other));
    await app.signals.send(app.db, { topic: 'servers', orgId: twin.orgId, serverId: twin.id });
  }
}

async function current({ app, server }: Round): Promise<Server> {
  return (await serverById(app.db, server.id)) ?? server;
}
