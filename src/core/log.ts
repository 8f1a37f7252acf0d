import { type DestinationStream, type Logger, pino } from 'pino';
import pretty from 'pino-pretty';
import { errorCode, messageOf } from './errors.ts';
import type { Settings } from './settings.ts';

/** Readable at a terminal, and JSON lines otherwise. */
export function createLog(settings: Settings, destination?: DestinationStream): Logger {
  const secrets = [
    settings.discordToken,
    settings.secretKey,
    settings.metricsToken,
    settings.databaseUrl,
  ].filter((secret): secret is string => secret !== undefined && secret.length >= 8);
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
          stack: error instanceof Error ? error.stack : undefined,
        }),
      },
      hooks: {
        streamWrite: (line) => secrets.reduce((text, secret) => text.replaceAll(secret, '[secret]'), line),
      },
    },
    destination ?? terminal,
  );
}
