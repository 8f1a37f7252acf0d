import type { TLSSocket } from 'node:tls';
import { GameError } from '../../adapter.ts';

/** Pinned in place of a fingerprint when a public authority vouches for the host, so that renewals are accepted. */
const AUTHORITY = 'authority';

/** Gives a SHA-256 fingerprint as `keytool` and `openssl` print it. */
export function readFingerprint(typed: string): string | undefined {
  if (typed.toLowerCase() === AUTHORITY) return AUTHORITY;
  const hex = typed.replace(/^sha-?256(?: fingerprint)?[:=]/i, '').replace(/[\s:]/g, '');
  return /^[\da-f]{64}$/i.test(hex) ? hex.toUpperCase().replace(/(..)(?!$)/g, '$1:') : undefined;
}

/** What to pin for the certificate that the server showed, or the failure if it is not the one that was pinned. */
export function checkCertificate(socket: TLSSocket, pinned: string | undefined): string | GameError {
  const shown = socket.getPeerCertificate().fingerprint256;
  if (pinned === undefined) return socket.authorized ? AUTHORITY : shown;
  if (pinned === shown || (pinned === AUTHORITY && socket.authorized)) return pinned;
  return new GameError(
    'certificate',
    `Its certificate has changed, so the secret was not sent. If you replaced it, accept the new one with /server edit fingerprint:${shown}`,
  );
}
