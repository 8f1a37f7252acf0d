import { unescape as decode } from 'node:querystring';
import { type DestinationStream, type Logger, destination as openStream, pino } from 'pino';
import pretty from 'pino-pretty';
import { errorCode, messageOf } from './errors.ts';
import type { Settings } from './settings.ts';

/** A shorter secret is not hidden: it could be an ordinary word, and the gaps in the log would give it away. */
const SHORTEST_SECRET = 8;
/** How much is kept while the log cannot be written. Later lines are dropped. */
const UNWRITTEN_BYTES = 2 ** 20;
const SECRET_PATH = /(\/(?:lists|feeds)\/)[\da-f]{40}/g;

/** Nothing is meant to log a secret. This catches one that a library has put in an error's message. */
function redactor({
  discordToken,
  secretKey,
  metricsToken,
  databaseUrl,
}: Settings): (line: string) => string {
  const password = /:\/\/[^:/]*:(.+)@/.exec(databaseUrl ?? '')?.[1] ?? '';
  const secrets = [discordToken, secretKey, metricsToken, databaseUrl, password, decode(password)]
    .filter((secret) => (secret?.length ?? 0) >= SHORTEST_SECRET)
    .map((secret) => JSON.stringify(secret).slice(1, -1));
  return (line) =>
    secrets.reduce(
      (text, secret) => text.replaceAll(secret, '[secret]'),
      line.replace(SECRET_PATH, '$1[secret]'),
    );
}

/** pino throws when a write fails, so a log file on a full disk would end the process. */
function standardOutput(): DestinationStream {
  return openStream({ dest: 1, sync: true, maxLength: UNWRITTEN_BYTES }).on('error', () => {});
}

/** Readable at a terminal, and JSON lines otherwise. */
export function createLog(settings: Settings, destination?: DestinationStream): Logger {
  const redact = redactor(settings);
  const terminal = process.stdout.isTTY ? pretty({ translateTime: 'SYS:HH:MM:ss', sync: true }) : undefined;
  return pino(
    {
      level: settings.logLevel,
      base: undefined,
      // Libraries hang whole requests on their errors, with tokens in the address and passwords in the body.
      serializers: {
        err: (error: unknown) => ({
          message: messageOf(error),
          code: errorCode(error),
          // `fetch` says only "fetch failed", and keeps the reason here.
          cause: error instanceof Error && error.cause ? messageOf(error.cause) : undefined,
          stack: error instanceof Error ? error.stack : undefined,
        }),
      },
      hooks: { streamWrite: redact },
    },
    destination ?? terminal ?? standardOutput(),
  );
}
