import { lookup } from 'node:dns/promises';
import ipaddr from 'ipaddr.js';
import { errorCode, invalid, Refusal } from './errors.ts';

/** Cloud metadata services that live outside the link-local ranges. */
const METADATA = new Set(['fd00:ec2::254', '100.100.100.200']);
const NEVER = new Set(['linkLocal', 'unspecified', 'broadcast', 'multicast']);

/** `private` covers loopback and everything else that is not the public internet. */
export function classifyAddress(text: string): 'public' | 'private' | 'forbidden' {
  let address = ipaddr.process(text);
  // These ranges carry an IPv4 address in their last four bytes, and a gateway passes traffic on to it.
  if (address.range() === 'rfc6052' || address.range() === 'rfc6145') {
    address = ipaddr.fromByteArray(address.toByteArray().slice(-4));
  }
  if (NEVER.has(address.range()) || METADATA.has(address.toString())) return 'forbidden';
  return address.range() === 'unicast' ? 'public' : 'private';
}

/** Whether a web address is one that anyone could reach, judged by its host as written. */
export function isOnInternet(address: string): boolean {
  const host = new URL(address).hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(host)) return classifyAddress(host) === 'public';
  return host.includes('.') && !/\.(localhost|local|lan|internal|home\.arpa)$/.test(host);
}

/**
 * Resolves `host` and refuses what may not be reached. Connect to the address that this gives, not to the
 * name, which could resolve to another address a moment later.
 */
export async function resolveHost(host: string, allowPrivate: boolean, field = 'host'): Promise<string> {
  const found = await lookup(host.replace(/^\[|\]$/g, ''), { all: true }).catch((error: unknown) => {
    // Node gives this code when the name server cannot be reached or has failed, whatever the name.
    if (errorCode(error) !== 'EAI_AGAIN') return [];
    throw new Refusal(
      'unavailable',
      `The host name ${host} could not be looked up, because the name server (DNS) did not answer. Try again, or use an IP address.`,
      field,
    );
  });
  const kinds = found.map(({ address }) => classifyAddress(address));
  if (kinds.includes('forbidden')) {
    throw invalid(
      field,
      `${host} is a link-local or reserved address, which is never allowed. Use the public one.`,
    );
  }
  if (kinds.includes('private') && !allowPrivate) {
    throw invalid(
      field,
      `${host} is a private address. Use the public one, or ask whoever runs the bot to set ALLOW_PRIVATE_HOSTS=true.`,
    );
  }
  // Game consoles seldom listen on IPv6.
  const best = found.find(({ family }) => family === 4) ?? found[0];
  if (!best) throw invalid(field, `The host name ${host} was not found. Check its spelling.`);
  return best.address;
}
