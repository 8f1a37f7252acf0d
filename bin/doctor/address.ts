import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { INSTANCE_HEADER } from '../../src/http/health.ts';
import { listen } from '../../src/http/listen.ts';
import { SECOND } from '../../src/platform/clock.ts';
import { messageOf } from '../../src/platform/errors.ts';
import { createVault } from '../../src/platform/secrets.ts';
import { publicAddress, type Settings } from '../../src/platform/settings.ts';
import { type Finding, note, ok, wrong } from './finding.ts';

const ANSWER_WITHIN_MS = 10 * SECOND;
const EVERY_ADDRESS: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Checks the port and PUBLIC_URL. When the bot is not running, a temporary server answers on its port. */
export async function checkAddress(
  settings: Settings,
  key: string | undefined,
  servesLists: boolean,
): Promise<Finding[]> {
  const id = key ? createVault(key).id : randomUUID();
  const standIn = createServer((request, response) => {
    // Never 200 for a list: a game server would take the empty answer for an empty list.
    response.writeHead(request.url === '/healthz' ? 200 : 503, { [INSTANCE_HEADER]: id }).end();
  });
  try {
    const port = await listen(standIn, settings).then(
      () => ok('Port', `${settings.httpPort} is free for the bot.`),
      (error: unknown) => checkTakenPort(settings, id, messageOf(error)),
    );
    return [port, await checkPublicUrl(settings, id, servesLists)];
  } finally {
    standIn.close().closeAllConnections();
  }
}

async function checkTakenPort(
  { httpHost, httpPort }: Settings,
  id: string,
  problem: string,
): Promise<Finding> {
  const host = EVERY_ADDRESS[httpHost] ?? httpHost;
  const other = await whyNotOurs(`http://${host.includes(':') ? `[${host}]` : host}:${httpPort}`, id);
  return other ? wrong('Port', problem) : ok('Port', `The running bot answers on ${httpPort}.`);
}

async function checkPublicUrl(settings: Settings, id: string, servesLists: boolean): Promise<Finding> {
  const { publicUrl, httpPort } = settings;
  if (!publicUrl) {
    const text = `It is not set, so links and list addresses begin ${publicAddress(settings, '')}, which only this machine can reach.`;
    return note('PUBLIC_URL', servesLists ? `${text} Set it if a game server runs elsewhere.` : text);
  }
  const why = await whyNotOurs(publicUrl, id);
  return why
    ? wrong(
        'PUBLIC_URL',
        `${publicUrl} ${why}: check the address, and that the firewall or proxy passes it to port ${httpPort}.`,
      )
    : ok('PUBLIC_URL', `${publicUrl} reaches this Gatehouse.`);
}

async function whyNotOurs(base: string, id: string): Promise<string | undefined> {
  try {
    const response = await fetch(`${base}/healthz`, { signal: AbortSignal.timeout(ANSWER_WITHIN_MS) });
    await response.body?.cancel();
    const theirs = response.headers.get(INSTANCE_HEADER);
    if (theirs === id) return undefined;
    return theirs
      ? 'answers as a Gatehouse with another SECRET_KEY'
      : `answers (HTTP ${response.status}), but not as Gatehouse`;
  } catch (error) {
    return `does not answer (${messageOf((error instanceof Error && error.cause) || error)})`;
  }
}
