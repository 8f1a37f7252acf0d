import ipaddr from 'ipaddr.js';
import { classifyAddress } from '../../platform/hosts.ts';

export const CLEARTEXT_WARNING =
  'The dashboard is on plain HTTP, so anyone on the network between you and it can take over your session. Whoever runs the bot should put it behind HTTPS and set PUBLIC_URL to that address.';

/** Whether requests to this address cross the internet unencrypted. */
export function isCleartext(address: string): boolean {
  const { protocol, hostname } = new URL(address);
  const host = hostname.replace(/^\[|\]$/g, '');
  if (protocol !== 'http:') return false;
  if (ipaddr.isValid(host)) return classifyAddress(host) === 'public';
  return host.includes('.') && !/\.(localhost|local|lan|internal|home\.arpa)$/.test(host);
}
