import { isOnInternet } from '../../platform/hosts.ts';

export const CLEARTEXT_WARNING =
  'The dashboard is on plain HTTP, so anyone on the network between you and it can take over your session. Whoever runs the bot should put it behind HTTPS and set PUBLIC_URL to that address.';

/** Whether requests to this address cross the internet unencrypted. */
export function isCleartext(address: string): boolean {
  return new URL(address).protocol === 'http:' && isOnInternet(address);
}
