import type { Actor } from '../../access/actor.ts';
import type { View } from '../../access/change.ts';
import { findAppeal } from '../../bans/appeals/queries.ts';
import { findFeed } from '../../bans/feeds/queries.ts';
import { findBan } from '../../bans/queries.ts';
import { serverOnlyBansById } from '../../bans/server-only.ts';
import { listTemplates, type Template } from '../../bans/templates.ts';
import type { App } from '../../db/app.ts';
import { nameKey } from '../../identifiers/name.ts';
import { type Identifier, parseIdentifier, quoted } from '../../identifiers/parse.ts';
import { notFound } from '../../platform/errors.ts';
import { dropUnseen } from '../../platform/unseen.ts';
import { findPerson, resolvePerson } from '../../players/find.ts';
import { knownUser } from '../../players/resolve.ts';
import { findServer } from '../../servers/queries.ts';
import { findImport } from '../../transfer/import/records.ts';
import { findGroup } from '../../whitelist/groups/queries.ts';
import { listTags, type TagSummary } from '../../whitelist/groups/tags.ts';
import { DiscordId } from './schemas.ts';

type Finder = (seen: View, id: string, app: App) => unknown;

/** By the part of a path that comes before the id. Each refuses an id that is malformed, or not the org's. */
const FINDERS: Record<string, Finder> = {
  bans: findBan,
  covers: (_seen, id) => identifierInPath(id),
  'server-only-bans': requireServerOnlyBan,
  appeals: findAppeal,
  'server-instances': findServer,
  groups: findGroup,
  members: (_seen, id, app) => requirePlayerInPath(app, id),
  moderators: requireDiscordId,
  roles: requireDiscordId,
  staff: requireDiscordId,
  templates: ({ actor }, id, app) => templateInPath(app, actor, id),
  tags: ({ actor }, id, app) => tagInPath(app, actor, id),
  async players(seen, id, app) {
    await requirePlayerInPath(app, id);
    return findPerson(seen, await resolvePerson(app, seen.actor, id));
  },
  imports: findImport,
  feeds: findFeed,
  'feed-exemptions': (_seen, id, app) => requirePlayerInPath(app, id),
};

/** Refuses with 404 unless the org has each thing that the path names. */
export async function requirePathIds(
  app: App,
  seen: View,
  path: string,
  params: Record<string, string>,
): Promise<void> {
  for (const [, kind = '', name = ''] of path.matchAll(/([\w-]+)\/\{(\w+)\}/g)) {
    await FINDERS[kind]?.(seen, dropUnseen(params[name] ?? ''), app);
  }
}

export function identifierInPath(text: string): Identifier {
  const parsed = parseIdentifier(text);
  if (parsed.ok) return parsed.identifier;
  throw notFound(parsed.problem);
}

async function requirePlayerInPath(app: App, text: string): Promise<void> {
  const parsed = parseIdentifier(text);
  if (!parsed.ok && !parsed.lookUp && !(await knownUser(app, text))) throw notFound(parsed.problem);
}

export async function tagInPath(app: App, actor: Actor, text: string): Promise<TagSummary> {
  const wanted = nameKey(text);
  const tag = (await listTags(app, actor)).find(({ id, name }) => id === wanted || nameKey(name) === wanted);
  if (!tag) throw notFound(`There is no tag ${quoted(text)} in this community.`);
  return tag;
}

export async function templateInPath(app: App, actor: Actor, text: string): Promise<Template> {
  const wanted = nameKey(text);
  const all = await listTemplates(app, actor);
  const template = all.find(({ id, reason }) => id === wanted || nameKey(reason) === wanted);
  if (!template) throw notFound(`There is no template ${quoted(text)} in this community.`);
  return template;
}

async function requireServerOnlyBan({ db, org }: View, id: string): Promise<void> {
  const found = /^\d{1,15}$/.test(id) ? await serverOnlyBansById(db, org.id, [Number(id)]) : [];
  if (found.length === 0) throw notFound('There is no such server-only ban in this community.');
}

function requireDiscordId(_seen: View, id: string): void {
  if (!DiscordId.safeParse(id).success)
    throw notFound(`${quoted(id)} is not a Discord id, which is 17 to 20 digits.`);
}
