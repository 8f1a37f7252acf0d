import type { KeyActor } from '../../access/actor.ts';
import { keyWithoutPower } from '../../access/authority.ts';
import { view } from '../../access/change.ts';
import { atLeast, type Level } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import type { StaffLevel } from '../../db/tables/orgs.ts';
import type { Org, Row } from '../../db/tables.ts';
import { later, MINUTE } from '../../platform/clock.ts';
import { hashToken } from '../../platform/secrets.ts';

export type ApiKey = Row<'apiKeys'>;

export const KEY_PREFIX = 'gh_';
export const KEY_LEVELS = ['viewer', 'moderator', 'manager'] as const;

/** `lastUsedAt` may lag by this much, so that a read does not cost a write. */
const USE_PRECISION_MS = 5 * MINUTE;

/** Never cached, so that revoking takes effect at once in every process. */
export async function findKey(app: App, secret: string): Promise<ApiKey | undefined> {
  if (!secret.startsWith(KEY_PREFIX)) return undefined;
  return app.db
    .selectFrom('apiKeys')
    .selectAll()
    .where('hash', '=', hashToken(secret))
    .where((eb) => eb.or([eb('revokedAt', 'is', null), eb('lapsed', '=', true)]))
    .executeTakeFirst();
}

/** The lower of the key's level and its maker's. Undefined when the maker has none to use. */
export function effectiveLevel(key: ApiKey, makers: Level): StaffLevel | undefined {
  return KEY_LEVELS.findLast((level) => atLeast(key.level, level) && atLeast(makers, level));
}

/** Who a request with this key acts as, and in which org. */
export async function useKey(
  app: App,
  key: ApiKey,
  address: string | null,
): Promise<{ actor: KeyActor; org: Org }> {
  if (key.lapsed) throw keyWithoutPower('no longer staff');
  const { id, name, orgId } = key;
  const at = (level: StaffLevel): KeyActor => ({
    source: 'rest',
    orgId,
    id: key.createdById,
    key: { id, name, level },
    address,
  });
  const { db, org, now, level } = await view(app, at(key.level), 'viewer');
  if (!key.lastUsedAt || later(key.lastUsedAt, USE_PRECISION_MS) <= now) {
    await db.updateTable('apiKeys').set({ lastUsedAt: now }).where('id', '=', id).execute();
  }
  return { actor: at(effectiveLevel(key, level) ?? 'viewer'), org };
}
