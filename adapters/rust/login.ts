import { type ConnectOptions, GameError } from '../adapter.ts';
import { closedByUs } from '../failures.ts';
import { WebRcon } from './webrcon.ts';

/** With one of these the game does not open its RCON port at all. */
const TURNS_RCON_OFF = /^(?:changeme|abc123|qwerty|qwerty123|123456|000000|password123|password)?$/i;
/** Longer than the longest wait between two tries at a server that is down. */
const KEPT_MS = 60_000;

interface Login {
  rcon: WebRcon;
  running: Promise<void>;
}

/**
 * The game takes logins for minutes before it runs commands, allows an address about four connections, and goes on
 * counting closed ones. So a login that is still waiting is kept for the next try, by all that it was made with.
 */
const waiting = new Map<string, Login & { timer: NodeJS.Timeout }>();

/** A console that has taken the password and run a command. */
export async function logIn(options: ConnectOptions): Promise<WebRcon> {
  const key = JSON.stringify([options.host, options.port, options.password, options.options]);
  const kept = takeWaiting(key);
  kept?.rcon.wire.setReplyLimit(options.limits?.replyMs);
  const login = kept ?? (await dial(options));
  if (await runsSoon(login, options.signal)) return login.rcon;
  keepWaiting(key, login);
  throw new GameError(
    'timeout',
    'The server took the password, but timed out in answering. It is probably still making its map, which can take some minutes.',
  );
}

async function dial(options: ConnectOptions): Promise<Login> {
  if (/\p{Cc}/u.test(options.password)) {
    throw new GameError(
      'refused',
      'The password has a line break or a tab in it, which WebRCON cannot carry: type it again with /server edit.',
    );
  }
  const rcon = new WebRcon(options);
  try {
    await rcon.logIn(options);
  } catch (error) {
    if (!(error instanceof GameError && error.kind === 'refused' && TURNS_RCON_OFF.test(options.password)))
      throw error;
    throw new GameError(
      'refused',
      'The connection was refused. Rust turns RCON off when rcon.password is empty or as common as this one: choose another, and restart the game.',
    );
  }
  return { rcon, running: rcon.whenRunning() };
}

/** Throws if the connection ends meanwhile. */
async function runsSoon(
  { rcon: { wire }, running }: Login,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const abort = (): unknown => wire.fail(closedByUs());
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<false>((resolve) => {
    timer = setTimeout(resolve, wire.limits.replyMs, false);
  });
  const result = await Promise.race([wire.closed, running.then(() => true), late]);
  clearTimeout(timer);
  signal?.removeEventListener('abort', abort);
  if (result instanceof GameError) throw result;
  return result;
}

function keepWaiting(key: string, login: Login): void {
  const drop = (): unknown => takeWaiting(key)?.rcon.wire.fail(closedByUs());
  drop();
  // It must not keep a process from ending.
  login.rcon.wire.socket.unref();
  waiting.set(key, { ...login, timer: setTimeout(drop, KEPT_MS).unref() });
}

function takeWaiting(key: string): Login | undefined {
  const login = waiting.get(key);
  waiting.delete(key);
  clearTimeout(login?.timer);
  if (!login?.rcon.wire.open) return undefined;
  login.rcon.wire.socket.ref();
  return login;
}
