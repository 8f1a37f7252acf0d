import { sql } from 'kysely';
import type { App } from '../db/app.ts';
import type { Signal, Topic } from '../db/signals.ts';
import { json } from '../db/sql.ts';
import type { Db, Org, Tx } from '../db/tables.ts';
import { conflict, notFound } from '../platform/errors.ts';
import { storable } from '../platform/text.ts';
import { type Actor, isInPerson } from './actor.ts';
import { authorise } from './authority.ts';
import type { Level } from './levels.ts';

/** An authorised look at one org. */
export interface View {
  db: Db;
  org: Org;
  actor: Actor;
  level: Level;
  now: Date;
}

export interface AuditEntry {
  action: string;
  resourceType: string;
  resourceId: string;
  /** The Discord ids, game ids, addresses and names that it is about: `/audit player:` finds it by these. */
  subjects?: readonly string[];
  details?: Record<string, unknown>;
}

/** An authorised transaction on one org. Use its `db`: the embedded database has only this one connection. */
export interface Change extends View {
  db: Tx;
  audit(entry: AuditEntry): Promise<void>;
  /** Sent once the transaction has committed. */
  signal(topic: Topic, about?: Pick<Signal, 'serverId' | 'playerIds'>): void;
}

const orgGone = (): Error => notFound('That community no longer exists here.');

export async function view(app: App, actor: Actor, needed: Level): Promise<View> {
  const org = await app.db.selectFrom('orgs').selectAll().where('id', '=', actor.orgId).executeTakeFirst();
  if (!org) throw orgGone();
  const level = await authorise(app.db, org, actor, needed);
  return { db: app.db, org, actor, level, now: app.clock.now() };
}

/** For a use case that must do something slow first: refuses now what `change` would refuse afterwards. */
export async function viewBeforeChange(app: App, actor: Actor, needed: Level): Promise<View> {
  const seen = await view(app, actor, needed);
  requireRunning(seen.org, actor);
  return seen;
}

/**
 * Authorises, then runs `work` in a transaction. Counting up the org's revision locks its row, so an org's
 * changes happen one at a time, in revision order, and what `work` has read stays true until it commits.
 * Make no network call inside it.
 */
export async function change<Result>(
  app: App,
  actor: Actor,
  needed: Level,
  work: (change: Change) => Promise<Result>,
  options: { whilePaused?: boolean } = {},
): Promise<Result> {
  const signals = new Map<string, Signal>();
  const result = await app.db.transaction().execute(async (db) => {
    const org = await db
      .updateTable('orgs')
      .set({ revision: sql`revision + 1` })
      .where('id', '=', actor.orgId)
      .returningAll()
      .executeTakeFirst();
    if (!org) throw orgGone();
    const level = await authorise(db, org, actor, needed);
    if (!options.whilePaused) requireRunning(org, actor);
    if (isInPerson(actor)) await rememberUsername(db, actor.orgId, actor);

    const now = app.clock.now();
    const outcome = await work({
      db,
      org,
      actor,
      level,
      now,
      audit: (entry) => writeAudit(db, actor, now, entry),
      signal: (topic, about) => addSignal(signals, { topic, orgId: org.id, ...about }),
    });
    await app.signals.share(db, [...signals.values()]);
    return outcome;
  });
  app.signals.emit([...signals.values()]);
  return result;
}

function requireRunning(org: Org, actor: Actor): void {
  if (org.active || actor.source === 'system') return;
  throw conflict('This community is paused and takes no changes. Its owner can resume it with /org toggle.');
}

/** For the dashboard to show them by, and find them by. */
export async function rememberUsername(
  db: Tx,
  orgId: string,
  { id, username }: { id: string; username: string },
): Promise<void> {
  await sql`
    insert into usernames (org_id, discord_id, username) values (${orgId}, ${id}, ${storable(username)})
    on conflict (org_id, discord_id) do update set username = excluded.username
    where usernames.username <> excluded.username
  `.execute(db);
}

function addSignal(signals: Map<string, Signal>, signal: Signal): void {
  const key = `${signal.topic} ${signal.serverId}`;
  const earlier = signals.get(key);
  if (earlier) earlier.playerIds = signal.playerIds && earlier.playerIds?.concat(signal.playerIds);
  else signals.set(key, signal);
}

async function writeAudit(db: Tx, actor: Actor, now: Date, entry: AuditEntry): Promise<void> {
  const rest = actor.source === 'rest' ? actor : undefined;
  await db
    .insertInto('audit')
    .values({
      ...entry,
      orgId: actor.orgId,
      actorId: actor.id,
      apiKeyId: rest?.key.id,
      address: rest?.address,
      source: actor.source,
      subjects: [...new Set(entry.subjects)],
      details: json(entry.details ?? {}),
      createdAt: now,
    })
    .execute();
}
