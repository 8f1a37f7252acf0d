import { isIP, type Socket } from 'node:net';
import { connect, type TLSSocket } from 'node:tls';
import { type ConnectionOption, type ConnectOptions, GameError } from './adapter.ts';
import type { Wire } from './wire.ts';

/** Pinned in place of a fingerprint when a public authority vouches for the host, so that renewals are accepted. */
const AUTHORITY = 'authority';

/** The option of every game whose console can use TLS. */
export const FINGERPRINT: ConnectionOption = {
  name: 'fingerprint',
  description: "TLS only: the SHA-256 fingerprint of the console's certificate",
  pinned: true,
  read: readFingerprint,
};

/** Gives a SHA-256 fingerprint as `keytool` and `openssl` print it. */
function readFingerprint(typed: string): string | undefined {
  if (typed.toLowerCase() === AUTHORITY) return AUTHORITY;
  const hex = typed.replace(/^sha-?256(?: fingerprint)?[:=]/i, '').replace(/[\s:]/g, '');
  return /^[\da-f]{64}$/i.test(hex) ? hex.toUpperCase().replace(/(..)(?!$)/g, '$1:') : undefined;
}

/** What to pin for the certificate that the server showed, or the failure if it is not the one that was pinned. */
function checkCertificate(socket: TLSSocket, pinned: string | undefined): string | GameError {
  const shown = socket.getPeerCertificate().fingerprint256;
  if (pinned === undefined) return socket.authorized ? AUTHORITY : shown;
  if (pinned === shown || (pinned === AUTHORITY && socket.authorized)) return pinned;
  const accept = `/server edit fingerprint:${socket.authorized ? AUTHORITY : shown}`;
  return new GameError(
    'certificate',
    pinned === AUTHORITY
      ? `Its certificate has changed or expired (${socket.authorizationError}), so the secret was not sent. Renew it for this host, or accept it as it is with ${accept}`
      : `Its certificate has changed from the one that is pinned, so the secret was not sent. If you replaced it, accept the new one with ${accept}`,
  );
}

/** Starts TLS on a connected wire. `accepted` is called only for a certificate that we trust: send no secret before. */
export function secure(
  wire: Wire,
  { host, hostName = host, options }: ConnectOptions,
  notTls: () => GameError,
  accepted: (stream: Socket, fingerprint: string) => void,
): void {
  const stream = connect({
    socket: wire.socket,
    host: hostName,
    ...(!isIP(hostName) && { servername: hostName }),
    // Most of these certificates are self-signed, so `checkCertificate` decides.
    rejectUnauthorized: false,
  });
  const failHandshake = (): unknown => wire.fail(notTls());
  stream.on('error', failHandshake);
  stream.once('secureConnect', () => {
    stream.off('error', failHandshake).on('error', () => wire.socket.destroy());
    const pin = checkCertificate(stream, options?.fingerprint);
    if (pin instanceof GameError) wire.fail(pin);
    else accepted(stream, pin);
  });
}
