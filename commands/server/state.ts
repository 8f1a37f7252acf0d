import { adapterFor } from '../../adapters/registry.ts';
import type { App } from '../../src/db/app.ts';
import type { Server } from '../../src/db/tables.ts';
import type { Context } from '../../src/discord/command.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { bold, code, type Line, lines, plain, relative } from '../../src/platform/markdown.ts';
import { plural } from '../../src/platform/text.ts';
import { isChecked } from '../../src/servers/check.ts';
import { consoleOf } from '../../src/servers/options.ts';
import type { ListAddress, ServerAddresses } from '../../src/servers/queries.ts';
import { type ServerStatus, serverStatuses } from '../../src/sync/status.ts';

export function connectionLine(server: Server): string {
  const name = bold(server.name);
  if (!server.host)
    return `📄 ${name} has no ${consoleOf(server).name}: it only fetches its lists, and nobody can be kicked.`;
  if (!isChecked(server)) return `⏳ ${name} is being checked.`;
  if (!server.connectedAt) return `❌ ${name} cannot be reached. ${plain(server.lastError ?? '')}`;
  const players = server.playerCount === null ? '' : `, with ${plural(server.playerCount, 'player')} online`;
  if (server.lastError)
    return `⚠️ ${name} is connected${players}, but refuses a change. ${plain(server.lastError)}`;
  return `✅ ${name} is connected${players}.${server.slotsWarning ? ` ⚠️ ${plain(server.slotsWarning)}` : ''}`;
}

export function warningLines({ warnings }: Server): string[] {
  return warnings.map((warning) => `⚠️ ${plain(warning, 600)}`);
}

/** What a login pinned, for staff to compare with the server's own. */
export function pinLines({ game, options }: Server): Line[] {
  return (adapterFor(game).options ?? []).map(({ name, pinned }) => {
    const value = options[name];
    return pinned && value && `-# Pinned ${name}: ${code(value)}`;
  });
}

export function waitingLine({ waiting, failed }: ServerStatus): string {
  return waiting === 0
    ? 'No change is waiting.'
    : `${plural(waiting, 'change')} waiting, ${failed.toLocaleString('en')} failed.`;
}

const fetched = (at: Date | null): string => (at ? relative(at) : 'never');

export function fetchLine(server: Server): Line {
  const lists = adapterFor(server.game).servedLists;
  return (
    lists && `Last fetch: bans ${fetched(server.bansFetchedAt)}, admins ${fetched(server.adminsFetchedAt)}.`
  );
}

export function addressLines(app: App, { admins, bans }: ServerAddresses): Line[] {
  const entry = (what: string, { file, url, fetchedAt }: ListAddress): string =>
    `${what}: put this line in ${code(file)} (last fetched: ${fetched(fetchedAt)})\n${code(url)}`;
  return [
    entry('**Whitelist**', admins),
    entry('**Bans**', bans),
    '-# Anyone who has these addresses can read the lists. `/server rotate` replaces them.',
    !app.settings.publicUrl &&
      '⚠️ PUBLIC_URL is not set, so these work only on the machine that runs the bot. Set it in `.env` to the address that the game server can reach.',
  ];
}

/** Follows servers that were asked to try again, until they have nothing left to do. */
export async function liveServers(
  context: Pick<Context, 'app' | 'actor'>,
  asked: Server[],
  lead?: string,
): Promise<Reply> {
  if (asked.length === 0) return { text: 'There are no servers yet. `/server add` adds one.' };
  const servers = (await serverStatuses(context.app, context.actor)).filter(({ id }) =>
    asked.some((server) => server.id === id),
  );
  const done = servers.every((server) => isChecked(server) && server.waiting === 0);
  return {
    text: lines(
      lead ?? (done ? '🔄 Checked against our lists.' : '🔄 Trying again, and checking against our lists.'),
      servers.map(
        (server) => `${connectionLine(server)}${isChecked(server) ? ` ${waitingLine(server)}` : ''}`,
      ),
    ),
    refresh: done ? undefined : () => liveServers(context, asked, lead),
  };
}
