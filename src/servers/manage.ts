import { adapterFor, adapters } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { type Change, change, type View, viewBeforeChange } from '../access/change.ts';
import { requireOwnBansKept } from '../access/own-bans.ts';
import type { App } from '../db/app.ts';
import { json } from '../db/sql.ts';
import type { Server } from '../db/tables.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { newToken } from '../platform/secrets.ts';
import { listOf } from '../platform/text.ts';
import { withdrawConfirmations } from './confirmations.ts';
import {
  checkEndpoint,
  type Endpoint,
  enforcedBy,
  needsPasswordAgain,
  sealPassword,
} from './connection-details.ts';
import type { TypedOptions } from './options.ts';
import { findServer, serversOf } from './queries.ts';
import { recordServer } from './record.ts';
import { letGoOfConsole } from './remove.ts';
import { parseLabels, requireScopeName, scopesOf } from './scopes.ts';

export interface ServerInput {
  name?: string | undefined;
  /** Null, or `none`, does without the console. */
  host?: string | null | undefined;
  port?: number | undefined;
  labels?: string[] | undefined;
  password?: string | undefined;
  options?: TypedOptions | undefined;
}

export type NewServer = ServerInput & { name: string; game: string };
type Checked = Endpoint & Pick<Server, 'name' | 'game' | 'labels'>;

/** Refuses whatever `addServer` would, so that nobody types a password for nothing. */
export async function checkNewServer(app: App, actor: Actor, input: NewServer): Promise<Checked> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  const adapter = adapters.find(({ game }) => game === input.game.toLowerCase());
  if (!adapter)
    throw invalid('game', `The games are ${listOf(adapters.map(({ game }) => game))}. Choose one.`);
  const { game } = adapter;
  const name = await requireFreeName(seen, input.name, game);
  return {
    name,
    game,
    labels: parseLabels(input.labels ?? [], game),
    ...(await checkEndpoint(app, seen, adapter, input)),
  };
}

/** The server is kept even if it cannot be reached now. Its worker checks it at once, and sends it every ban. */
export async function addServer(app: App, actor: Actor, input: NewServer): Promise<Server> {
  const checked = await checkNewServer(app, actor, input);
  return change(app, actor, 'manager', async (tx) => {
    await requireFreeName(tx, checked.name, checked.game);
    const server = await tx.db
      .insertInto('servers')
      .values({
        ...columns(tx, checked),
        orgId: tx.org.id,
        password: checked.host ? sealPassword(app, input.password ?? '') : null,
        listToken: newToken(),
        queueAfter: 0,
        createdAt: tx.now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await recordServer(tx, 'server_created', server, checked);
    return server;
  });
}

/** Refuses whatever `editServer` would, and says whether it needs the password again. */
export async function checkServerEdit(
  app: App,
  actor: Actor,
  input: ServerInput & { server: string },
): Promise<{ before: Server; endpoint: Endpoint; needsPassword: boolean }> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  const before = await findServer(seen, input.server);
  const adapter = adapterFor(before.game);
  const endpoint = await checkEndpoint(app, seen, adapter, input, before);
  return { before, endpoint, needsPassword: needsPasswordAgain(adapter, before, endpoint) };
}

export async function editServer(
  app: App,
  actor: Actor,
  input: ServerInput & { server: string },
): Promise<Server> {
  const { before: found, endpoint, needsPassword } = await checkServerEdit(app, actor, input);
  if (needsPassword && input.password === undefined)
    throw invalid(
      'password',
      `A new ${endpoint.host === found.host ? 'console' : 'host'} needs the password again.`,
    );
  return change(app, actor, 'manager', async (tx) => {
    const before = await findServer(tx, found.id);
    const { game } = before;
    const name =
      input.name === undefined || input.name === before.name
        ? before.name
        : await requireFreeName(tx, input.name, game, before.id);
    const labels = input.labels ? parseLabels(input.labels, game, before.labels) : [...before.labels];
    // Bans and groups that are scoped to the old name must go on applying here.
    const oldScope = before.name.toUpperCase();
    if (oldScope !== name.toUpperCase() && !labels.includes(oldScope) && (await scopeInUse(tx, oldScope))) {
      labels.push(oldScope);
    }
    const checked = { name, game, labels, ...endpoint };
    const after = columns(tx, checked);
    await requireOwnBansKept(tx, before, after);
    const reachChanged = `${after.scopes};${after.enforces}` !== `${before.scopes};${before.enforces}`;
    const password = input.password === undefined ? before.password : sealPassword(app, input.password);
    const repointed = endpoint.host !== before.host || endpoint.port !== before.port;
    if (repointed) await letGoOfConsole(tx, before);
    const server = await tx.db
      .updateTable('servers')
      .set({
        ...after,
        ...(repointed && { repointedAt: tx.now, consoleAddress: null, consoleToken: null }),
        password: endpoint.host ? password : null,
        queueAfter: reachChanged ? 0 : before.queueAfter,
      })
      .where('id', '=', before.id)
      .returningAll()
      .executeTakeFirstOrThrow();
    if (repointed) await withdrawConfirmations(tx, server);
    await recordServer(tx, 'server_updated', server, {
      ...checked,
      passwordChanged: input.password !== undefined,
    });
    return server;
  });
}

function columns(
  { org }: Change,
  checked: Checked,
): Omit<Checked, 'options'> & { options: string } & Pick<
    Server,
    'scopes' | 'enforces' | 'revision' | 'checkRevision'
  > {
  const enforces = enforcedBy(adapterFor(checked.game), checked);
  return {
    ...checked,
    options: json(checked.options),
    scopes: scopesOf(checked),
    enforces,
    revision: org.revision,
    checkRevision: org.revision,
  };
}

async function requireFreeName(
  { db, org }: View,
  typed: string,
  game: string,
  ownId?: string,
): Promise<string> {
  const name = requireScopeName(typed, game, 'name');
  const others = (await serversOf(db, org.id)).filter(({ id }) => id !== ownId);
  if (others.some((other) => other.name.toUpperCase() === name.toUpperCase())) {
    throw new Refusal(
      'conflict',
      `There is a server called "${name}" already. Choose another name, or use /server edit.`,
      'name',
    );
  }
  return name;
}

async function scopeInUse({ db, org }: View, scope: string): Promise<boolean> {
  const where = { orgId: org.id, scope };
  const use = await db
    .selectFrom('orgBans')
    .select('id')
    .where((eb) => eb.and({ ...where, status: 'active' }))
    .unionAll(
      db
        .selectFrom('groups')
        .select('id')
        .where((eb) => eb.and(where)),
    )
    .unionAll(
      db
        .selectFrom('feeds')
        .select('id')
        .where((eb) => eb.and(where)),
    )
    .limit(1)
    .executeTakeFirst();
  return use !== undefined;
}
