import type { Context } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import ipaddr from 'ipaddr.js';
import type { App } from '../../db/app.ts';
import { MINUTE, SECOND } from '../../platform/clock.ts';
import { forbidden } from '../../platform/errors.ts';
import { shorten } from '../../platform/text.ts';
import { callerAddress } from '../api/request.ts';

// What a browser is told, and what it tells us: headers, cookies, and where a request came from.

export const SESSION_COOKIE = 'gatehouse_session';
const NOTICE_COOKIE = 'gatehouse_notice';

export const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
  // With `no-referrer`, browsers would send our own forms with `Origin: null`.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex',
};

/** The folder under which a proxy serves us, such as `/gatehouse`. Usually empty. */
export function basePath({ settings }: App): string {
  return settings.publicUrl ? new URL(settings.publicUrl).pathname.replace(/\/$/, '') : '';
}

/** A lifetime of 0 removes it. */
export function writeCookie(app: App, c: Context, name: string, value: string, lifetimeMs: number): void {
  const { publicUrl, trustProxy } = app.settings;
  setCookie(c, name, value, {
    path: basePath(app) || '/',
    httpOnly: true,
    // `Strict` would withhold it from a link that is followed from Discord or Steam.
    sameSite: 'Lax',
    secure: publicUrl?.startsWith('https:') || (trustProxy && c.req.header('x-forwarded-proto') === 'https'),
    maxAge: lifetimeMs / SECOND,
  });
}

export interface LeftNotice {
  tone: 'good' | 'warn';
  text: string;
}

/** It is sealed, so that no other site on the same domain can put words on our pages. */
export function leaveNotice(app: App, c: Context, { tone, text }: LeftNotice): void {
  writeCookie(app, c, NOTICE_COOKIE, app.vault.seal(`notice ${tone} ${shorten(text, 800)}`), MINUTE);
}

export function takeNotice(app: App, c: Context): LeftNotice | undefined {
  const sealed = getCookie(c, NOTICE_COOKIE);
  if (!sealed) return undefined;
  writeCookie(app, c, NOTICE_COOKIE, '', 0);
  const [, tone, text] = /^notice (good|warn) (.*)$/s.exec(app.vault.open(sealed) ?? '') ?? [];
  return text ? { tone: tone === 'good' ? 'good' : 'warn', text } : undefined;
}

/** Every browser sends one of these headers with a post. A request with neither has no victim's cookies. */
export function requireOwnOrigin({ settings }: App, c: Context): void {
  const [site, origin] = [c.req.header('sec-fetch-site'), c.req.header('origin')];
  const ours = [new URL(c.req.url).origin, settings.publicUrl && new URL(settings.publicUrl).origin];
  if (site ? site === 'same-origin' && origin !== 'null' : !origin || ours.includes(origin)) return;
  throw forbidden(
    'That form was sent from another site, so nothing was done. Open the page here and try again.',
  );
}

/** Whom a rate limit counts: an IPv4 address, or the /64 in which one IPv6 customer can pick any address. */
export function callerNetwork({ settings }: App, c: Context): string {
  const address = callerAddress(c, settings.trustProxy) ?? '';
  return address.includes(':') ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(':') : address;
}

const BROWSERS = { Edg: 'Edge', OPR: 'Opera', Firefox: 'Firefox', Chrome: 'Chrome', Safari: 'Safari' };
const SYSTEMS = {
  Android: 'Android',
  iPhone: 'iPhone',
  iPad: 'iPad',
  Windows: 'Windows',
  Mac: 'Mac',
  Linux: 'Linux',
};

/** Enough for someone to tell their sessions apart. */
export function deviceName(c: Context): string {
  const agent = c.req.header('user-agent') ?? '';
  const first = (names: Record<string, string>): string | undefined =>
    Object.entries(names).find(([sign]) => agent.includes(sign))?.[1];
  const system = first(SYSTEMS);
  return `${first(BROWSERS) ?? 'A browser'}${system ? ` on ${system}` : ''}`;
}
