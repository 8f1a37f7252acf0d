import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { messageOf, StartupError } from '../../platform/errors.ts';

const TLS_PARAMETERS = /^ssl(mode|rootcert|cert|key|password|crl|negotiation)?$/;
/** The `ssl` parameter is an older way to say the same. */
const MODE_FOR_SSL: Record<string, string> = {
  true: 'require',
  1: 'require',
  'no-verify': 'no-verify',
  false: 'disable',
  0: 'disable',
};

/**
 * The ways to connect that an address allows, in the order to try them. Its TLS parameters mean what they do to
 * `psql`, so they are kept from `pg`, which takes nearly every `sslmode` for `verify-full`.
 */
export function waysToConnect(url: string): pg.ClientConfig[] {
  const [, base = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const given = new URLSearchParams(query);
  const rest = query.split('&').filter((pair) => pair && !TLS_PARAMETERS.test(pair.replace(/=.*/s, '')));
  const common = {
    connectionString: rest.length > 0 ? `${base}?${rest.join('&')}` : base,
    enableChannelBinding: given.get('channel_binding') === 'require',
    sslnegotiation: given.get('sslnegotiation') === 'direct' ? ('direct' as const) : undefined,
  };
  const isSocket = given.get('host')?.startsWith('/') || /[@/]%2f[^@]*$/i.test(base);
  return (isSocket ? [false] : tlsChoices(given)).map((ssl) => ({ ...common, ssl }));
}

function tlsChoices(given: URLSearchParams): (false | ConnectionOptions)[] {
  const parameter = (name: string): string | undefined =>
    given.get(name) || process.env[`PG${name.toUpperCase()}`];
  const root = parameter('sslrootcert') ?? usualRootFile();
  const usual = root === 'system' ? 'verify-full' : 'prefer';
  const mode = given.get('sslmode') || MODE_FOR_SSL[given.get('ssl') ?? ''] || parameter('sslmode') || usual;
  if (mode === 'disable') return [false];

  const own = {
    cert: readPem('sslcert', parameter('sslcert')),
    key: readPem('sslkey', parameter('sslkey')),
    passphrase: parameter('sslpassword'),
  };
  const unchecked = { ...own, rejectUnauthorized: false };
  if (mode === 'allow') return [false, unchecked];
  if (mode === 'prefer') return [unchecked, false];
  if (mode === 'no-verify' || (mode === 'require' && !root)) return [unchecked];

  const ca = root === 'system' ? undefined : readPem('sslrootcert', root);
  const checked = { ...own, ca, crl: readPem('sslcrl', parameter('sslcrl')) };
  if (mode === 'verify-full') return [checked];
  // A public authority will sign for anyone, so with no authority of the user's own the name must match too.
  if (mode === 'verify-ca' || mode === 'require')
    return [ca ? { ...checked, checkServerIdentity: () => undefined } : checked];
  throw new StartupError(
    'DATABASE_URL has an sslmode that PostgreSQL does not know: use disable, allow, prefer, require, verify-ca or verify-full.',
  );
}

function usualRootFile(): string | undefined {
  const file = join(homedir(), '.postgresql', 'root.crt');
  return existsSync(file) ? file : undefined;
}

function readPem(parameter: string, path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw new StartupError(
      `The ${parameter} file of DATABASE_URL cannot be read (${messageOf(error)}): check the path, and that this user may read it.`,
    );
  }
}
