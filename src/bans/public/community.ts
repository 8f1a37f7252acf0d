import { adapterFor } from '../../../adapters/registry.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { Org, Server } from '../../db/tables.ts';
import { notFound } from '../../platform/errors.ts';
import { isOnInternet } from '../../platform/hosts.ts';

export const SHORT_PATH = '/a';
/** A short address names its org by this many digits from the start of its id. */
const CODE_LENGTH = 8;

export const appealPath = (org: Pick<Org, 'id'>): string => `/appeal/${org.id}`;
export const banListPath = (org: Pick<Org, 'id'>): string => `/bans/${org.id}`;

/** The same words for an org that does not exist as for one that keeps its bans private. */
export const noSuchCommunity = (): Error =>
  notFound('No community has a page at this address. Check it for a typing mistake.');

export async function findCommunity({ db }: App, orgId: string): Promise<Org> {
  const query = db.selectFrom('orgs').selectAll().where('id', '=', orgId);
  const org = isUuid(orgId) ? await query.executeTakeFirst() : undefined;
  if (!org) throw noSuchCommunity();
  return org;
}

/** If two ids start alike, the older org keeps the address that its players have been given. */
export async function communityOfCode({ db }: App, code: string): Promise<Pick<Org, 'id'>> {
  const [first, last] = [`${code}-0000-0000-0000-000000000000`, `${code}-ffff-ffff-ffff-ffffffffffff`];
  const query = db.selectFrom('orgs').select('id').where('id', '>=', first).where('id', '<=', last);
  const org = isUuid(first) ? await query.orderBy('createdAt').limit(1).executeTakeFirst() : undefined;
  if (!org) throw noSuchCommunity();
  return org;
}

/**
 * The appeal page's address, as a player would type it from a game's screen. Undefined if the server's players
 * could not use it: they cannot reach us, or their game has no Steam accounts to sign in with.
 */
export function shortAppealAddress({ settings: { publicUrl } }: App, server: Server): string | undefined {
  if (!publicUrl || !isOnInternet(publicUrl)) return undefined;
  if (!adapterFor(server.game).idTypes.includes('steam_id')) return undefined;
  const { origin, pathname } = new URL(publicUrl);
  const site = origin.replace('https://', '') + pathname.replace(/\/$/, '');
  return `${site}${SHORT_PATH}/${server.orgId.slice(0, CODE_LENGTH)}`;
}
