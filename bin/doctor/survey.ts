import { GameError } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { App } from '../../src/db/app.ts';
import { sealedPasswords } from '../../src/db/schema.ts';
import type { Org, Server } from '../../src/db/tables.ts';
import { oneLine, shorten } from '../../src/platform/text.ts';
import { connectTo } from '../../src/sync/connect.ts';
import { type Finding, note, ok, wrong } from './finding.ts';

export type Community = Pick<Org, 'name' | 'guildId' | 'logChannelId' | 'linkChannelId'>;

/** What the doctor needs from the database. It is plain JSON, so that a running bot can send it. */
export interface Survey {
  communities: Community[];
  sealed: string[];
  servers: Finding[];
  /** Whether any game server fetches lists from us. */
  servesLists: boolean;
}

/** `hasWorker` says whether a running bot holds the server: a second connection could evict its own. */
export async function survey(app: App, hasWorker: (server: Server) => Promise<boolean>): Promise<Survey> {
  const { db } = app;
  const servers = await db.selectFrom('servers').selectAll().orderBy('name').execute();
  const check = async (server: Server): Promise<Finding> => {
    const subject = `Server ${server.name}`;
    if (!server.host) return lastFetch(subject, server);
    return (await hasWorker(server)) ? lastSeen(subject, server) : tryConsole(subject, app, server);
  };
  return {
    communities: await db
      .selectFrom('orgs')
      .select(['name', 'guildId', 'logChannelId', 'linkChannelId'])
      .execute(),
    sealed: await sealedPasswords(db),
    servers: await Promise.all(servers.map(check)),
    servesLists: servers.some(({ game }) => adapterFor(game).servedLists),
  };
}

const failing = (subject: string, why: string): Finding =>
  wrong(subject, `${why} /server edit changes its host, port and password.`);

function lastFetch(subject: string, { bansFetchedAt }: Server): Finding {
  return bansFetchedAt
    ? ok(subject, `It has no console, and last fetched its ban list at ${bansFetchedAt.toISOString()}.`)
    : note(
        subject,
        'It has no console, and has not fetched its ban list yet. /server urls shows what to paste.',
      );
}

function working(subject: string, text: string, warnings: readonly string[]): Finding {
  return warnings.length > 0 ? note(subject, [`${text}.`, ...warnings].join(' ')) : ok(subject, text);
}

function lastSeen(subject: string, { lastError, connectedAt, description, warnings }: Server): Finding {
  if (lastError) return failing(subject, lastError);
  return connectedAt
    ? working(subject, `The running bot is connected to it: ${description}`, warnings)
    : note(subject, 'The running bot is still connecting to it. Run this again in a moment.');
}

async function tryConsole(subject: string, app: App, server: Server): Promise<Finding> {
  try {
    const { connection } = await connectTo({ app, server }, {});
    const description = await connection.describe().finally(() => connection.close());
    return working(subject, `It answers: ${shorten(oneLine(description), 200)}`, [
      ...new Set([...server.warnings, ...(connection.warnings?.() ?? [])]),
    ]);
  } catch (error) {
    if (error instanceof GameError) return failing(subject, error.message);
    throw error;
  }
}
