import { createPrivateKey, generateKeyPairSync, type KeyObject, sign, X509Certificate } from 'node:crypto';

function der(tag: number, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const oid = (hex: string) => der(0x06, Buffer.from(hex, 'hex'));
const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const COMMON_NAME = oid('550403');

const nameOf = (common: string) => sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, Buffer.from(common)))));

/** It is built here so that no private key has to be kept in the repository. `until` is as `YYMMDD`. */
function issue(subject: string, until: string, issuer?: { name: string; key: KeyObject }) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const validity = sequence(
    der(0x17, Buffer.from('200101000000Z')),
    der(0x17, Buffer.from(`${until}000000Z`)),
  );
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const body = sequence(
    der(0x02, Buffer.from([1])),
    ECDSA_WITH_SHA256,
    nameOf(issuer?.name ?? subject),
    validity,
    nameOf(subject),
    key,
  );
  const signature = der(0x03, Buffer.from([0]), sign('sha256', body, issuer?.key ?? privateKey));
  const certificate = new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature));
  return {
    cert: certificate.toString(),
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    fingerprint: certificate.fingerprint256,
  };
}

export const selfSigned = () => issue('minecraft', '491231');

/** A certificate authority, with the certificate that a client must trust. */
export function newAuthority() {
  const name = 'Test authority';
  const { cert, key } = issue(name, '491231');
  return {
    cert,
    issue: (host: string, until = '491231') => issue(host, until, { name, key: createPrivateKey(key) }),
  };
}
