import ipaddr from 'ipaddr.js';

interface Range {
  /** 4 or 16 bytes, with the host bits cleared. */
  bytes: number[];
  prefix: number;
}

// Some programs read `010.1` as 8.0.0.1, so only four plain decimal parts count as an address.
const IPV4 = /^(?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2})$/;
const RANGE = /^(?:\[([\da-f:.]{2,45})\]|([\da-f:.]{2,45}))(?:\/(0|[1-9]\d{0,2}))?$/i;
const MAPPED_PREFIX = 96;

function mask(bytes: number[], prefix: number): number[] {
  return bytes.map((byte, index) => byte & (0xff00 >> Math.min(8, Math.max(0, prefix - index * 8))));
}

function parseHost(host: string): ipaddr.IPv4 | ipaddr.IPv6 | undefined {
  const dotted = host.slice(host.lastIndexOf(':') + 1);
  if ((host.includes('.') || !host.includes(':')) && !IPV4.test(dotted)) return undefined;
  return ipaddr.isValid(host) ? ipaddr.parse(host) : undefined;
}

function parseRange(text: string): Range | undefined {
  const [, bracketed, bare, length] = RANGE.exec(text.trim()) ?? [];
  const address = parseHost(bracketed ?? bare ?? '');
  if (!address) return undefined;
  const all = address.toByteArray();
  const prefix = length === undefined ? all.length * 8 : Number(length);
  if (prefix > all.length * 8) return undefined;
  const bytes = mask(all, prefix);
  const mapped = address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress() && prefix >= MAPPED_PREFIX;
  return mapped ? { bytes: bytes.slice(12), prefix: prefix - MAPPED_PREFIX } : { bytes, prefix };
}

/** The one spelling of an address or CIDR range, or undefined if the text is neither. */
export function normaliseAddress(text: string): string | undefined {
  const range = parseRange(text);
  if (!range) return undefined;
  const address = ipaddr.fromByteArray(range.bytes);
  const host = address instanceof ipaddr.IPv6 ? address.toRFC5952String() : address.toString();
  return range.prefix === range.bytes.length * 8 ? host : `${host}/${range.prefix}`;
}

/** Whether all of `address`, which may be a range too, lies in `range`. False if either does not parse. */
export function rangeContains(range: string, address: string): boolean {
  const outer = parseRange(range);
  const inner = parseRange(address);
  if (!outer || !inner || outer.bytes.length !== inner.bytes.length) return false;
  if (inner.prefix < outer.prefix) return false;
  return mask(inner.bytes, outer.prefix).every((byte, index) => byte === outer.bytes[index]);
}

/** Whether a range is the size of a whole provider: /16 and wider in IPv4, /32 and wider in IPv6. */
export function isVeryWide(range: string): boolean {
  const parsed = parseRange(range);
  return parsed !== undefined && parsed.prefix <= (parsed.bytes.length === 4 ? 16 : 32);
}

/** The address, or a range's first, if it is on the public internet. */
export function publicAddressOf(range: string): string | undefined {
  const parsed = parseRange(range);
  const address = parsed && ipaddr.fromByteArray(parsed.bytes);
  return address?.range() === 'unicast' ? address.toString() : undefined;
}
