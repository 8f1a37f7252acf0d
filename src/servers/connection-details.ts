import type { Adapter } from '../../adapters/adapter.ts';
import { isInstanceAdmin } from '../access/actor.ts';
import type { View } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import type { Enforcement } from '../identifiers/enforced.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { resolveHost } from '../platform/hosts.ts';
import { applyOptions, chosenOptions, consoleOf, type TypedOptions } from './options.ts';
import { serversOf } from './queries.ts';
import { consoleAddress } from './twins.ts';

/** How we reach a server's console. */
export type Endpoint = Pick<Server, 'host' | 'port' | 'privateHostAllowed' | 'options'>;

const NO_CONSOLE: Endpoint = { host: null, port: null, privateHostAllowed: false, options: {} };

/** Checks a host, port and options that a user gave. It looks the name up, so call it before the transaction. */
export async function checkEndpoint(
  app: App,
  seen: View,
  adapter: Adapter,
  input: {
    host?: string | null | undefined;
    port?: number | null | undefined;
    options?: TypedOptions | undefined;
  },
  before?: Server,
): Promise<Endpoint> {
  const typed = input.host === undefined ? before?.host : input.host?.trim();
  if (!typed || typed.toLowerCase() === 'none') {
    if (adapter.servedLists && !input.port)
      return { ...NO_CONSOLE, options: applyOptions(adapter, {}, input.options) };
    throw invalid('host', `Give the host too: the address of the server's ${adapter.consoleName}.`);
  }
  const [, name, portInHost] = /^(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?$/i.exec(typed) ?? [];
  const host = (name ?? typed).replace(/^\[|\]$/g, '').toLowerCase();
  if (!/^[\w.:-]{1,253}$/.test(host)) {
    throw invalid(
      'host',
      `"${typed}" is not a host. Give an address or a name alone, such as play.example.com.`,
    );
  }
  const kept = before?.host === host ? before.options : chosenOptions(adapter, before?.options ?? {});
  const options = applyOptions(adapter, kept, input.options);
  const port =
    input.port ?? (portInHost ? Number(portInHost) : usualPort({ game: adapter.game, options }, before));
  if (port < 1 || port > 65_535) throw invalid('port', 'A port is a number from 1 to 65535.');
  if (before && host === before.host && port === before.port) {
    return { host, port, options, privateHostAllowed: before.privateHostAllowed };
  }

  const privateHostAllowed = isInstanceAdmin(seen.actor);
  const ip = await resolveHost(host, privateHostAllowed || app.settings.allowPrivateHosts);
  const address = consoleAddress(ip, port);
  const twin = (await serversOf(seen.db, seen.org.id)).find(
    (other) =>
      other.id !== before?.id &&
      (other.consoleAddress === address ||
        (other.port === port && (other.host === host || other.host === ip))),
  );
  if (twin)
    throw new Refusal(
      'conflict',
      `"${twin.name}" is at that host and port already. Use /server edit to change it.`,
      'host',
    );
  return { host, port, options, privateHostAllowed };
}

/** The port that it had, unless that was another kind of console's. */
function usualPort(server: Pick<Server, 'game' | 'options'>, before: Server | undefined): number {
  const { name, defaultPort } = consoleOf(server);
  const port = (before && consoleOf(before).defaultPort === defaultPort ? before.port : null) ?? defaultPort;
  if (port) return port;
  throw invalid('port', `Give the port too: the ${name} has no usual one.`);
}

/** Whether the stored password would go to another machine, or another way, than staff typed it for, and so be given away. */
export function needsPasswordAgain(adapter: Adapter, before: Endpoint, after: Endpoint): boolean {
  const route = ({ host, options }: Endpoint): string =>
    JSON.stringify([host, chosenOptions(adapter, options)]);
  return after.host !== null && route(after) !== route(before);
}

export function sealPassword(app: App, password: string): string {
  if (/\p{Cc}/u.test(password) || password.length > 200) {
    throw invalid(
      'password',
      'A password is one line of up to 200 characters. Copy it again from the server config.',
    );
  }
  return app.vault.seal(password);
}

const ADDRESS_BANS: Record<Adapter['can']['addressBans'], Enforcement[]> = {
  kicked: ['ip'],
  listed: ['ipv4'],
  none: [],
};

/** Names and addresses can be enforced only through the console. */
export function enforcedBy(adapter: Adapter, { host }: Pick<Server, 'host'>): Enforcement[] {
  if (!host) return [...adapter.idTypes];
  return [...adapter.idTypes, 'name', ...ADDRESS_BANS[adapter.can.addressBans]];
}
