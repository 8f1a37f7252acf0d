import type { Actor, MemberActor, WebActor } from '../../access/actor.ts';
import { authoritiesOf } from '../../access/authority.ts';
import { type Change, change, type View, view } from '../../access/change.ts';
import { requireLevel } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { namedOrId } from '../../db/sql.ts';
import type { StaffLevel } from '../../db/tables/orgs.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { hashToken, newToken } from '../../platform/secrets.ts';
import { requireName } from '../../platform/text.ts';
import { type ApiKey, effectiveLevel, KEY_PREFIX } from './authenticate.ts';

/** Each key has a rate limit of its own, so their number needs one too. */
const MAX_KEYS = 25;

/** `effectiveLevel` is what it can do now, which is less once its maker is demoted or `suspended` by a ban. */
export type KeyState = ApiKey & { effectiveLevel: StaffLevel | undefined; suspended: boolean };

/** This is the only time that the secret is known: we keep its hash. */
export function createKey(
  app: App,
  actor: MemberActor | WebActor,
  input: { name: string; level: StaffLevel },
): Promise<{ key: ApiKey; secret: string }> {
  return change(app, actor, 'manager', async (tx) => {
    requireLevel(tx.level, input.level);
    const name = requireName(input.name);
    const others = await liveKeys(tx);
    if (others.some((other) => other.name.toLowerCase() === name.toLowerCase())) {
      throw conflict(`There is a key called "${name}" already. Choose another name, or revoke it first.`);
    }
    if (others.length >= MAX_KEYS) {
      throw conflict(`A community has at most ${MAX_KEYS} keys. Free a place with /apikey revoke.`);
    }
    const secret = `${KEY_PREFIX}${newToken()}`;
    const key = await tx.db
      .insertInto('apiKeys')
      .values({
        orgId: tx.org.id,
        name,
        level: input.level,
        hash: hashToken(secret),
        createdById: actor.id,
        createdAt: tx.now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await record(tx, 'api_key_created', key);
    return { key, secret };
  });
}

export async function listKeys(app: App, actor: Actor): Promise<KeyState[]> {
  const seen = await view(app, actor, 'manager');
  const keys = await liveKeys(seen);
  const makers = keys.map(({ createdById }) => createdById);
  const authority = await authoritiesOf(seen.db, seen.org, makers);
  return keys.map((key) => {
    const { level, suspendedBy } = authority(key.createdById);
    return { ...key, effectiveLevel: effectiveLevel(key, level), suspended: suspendedBy.length > 0 };
  });
}

/** The row stays, so that the audit can still name the key. It works while the org is paused, as a key may leak. */
export function revokeKey(app: App, actor: Actor, input: { name: string }): Promise<ApiKey> {
  const work = async (tx: Change): Promise<ApiKey> => {
    const key = await tx.db
      .updateTable('apiKeys')
      .set({ revokedAt: tx.now })
      .where('orgId', '=', tx.org.id)
      .where('revokedAt', 'is', null)
      .where(namedOrId(input.name))
      .returningAll()
      .executeTakeFirst();
    if (!key) throw notFound(`There is no key called "${input.name}". /apikey list shows them all.`);
    await record(tx, 'api_key_revoked', key);
    return key;
  };
  return change(app, actor, 'manager', work, { whilePaused: true });
}

/** Revokes a key for good, so that it does not come back if its maker is named again. */
export async function lapseKey(tx: Change, key: ApiKey): Promise<void> {
  await tx.db
    .updateTable('apiKeys')
    .set({ revokedAt: tx.now, lapsed: true })
    .where('id', '=', key.id)
    .execute();
  await record(tx, 'api_key_revoked', key);
}

export function liveKeys({ db, org }: View): Promise<ApiKey[]> {
  return db
    .selectFrom('apiKeys')
    .selectAll()
    .where('orgId', '=', org.id)
    .where('revokedAt', 'is', null)
    .orderBy('name')
    .execute();
}

function record(tx: Change, action: string, { id, name, level }: ApiKey): Promise<void> {
  return tx.audit({ action, resourceType: 'api_key', resourceId: id, details: { name, level } });
}
