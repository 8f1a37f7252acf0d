import { expect, it } from 'vitest';
import { ApiClient, apiClient, describedApi, type Operation } from '../../support/api.ts';
import { SECOND, startWorld, steamId } from '../../support/harness.ts';

const LEVELS = ['viewer', 'moderator', 'manager'];
/** These name a person, who is no org's own. */
const PEOPLE = ['feed-exemptions', 'staff'];

/** A community with one of everything, and for each part of a path the id that comes after it. */
async function furnish() {
  const world = await startWorld();
  await world.addSevenDays();
  const api = await apiClient(world);
  const member = world.guild.addMember('robin');
  const ban = (n: number) => api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(n) });
  const made = async (path: string, body: unknown) => (await api.post(path, body)).body.id;
  await member.run('link', { id: steamId(1) });
  const banId = (await ban(1)).body.id;
  await member.submit(await member.run('appeal'), { appeal: 'Sorry' });
  await api.delete(`/bans/${(await ban(2)).body.id}?keepOnServers=true`);
  const [server] = await api.all('/server-instances');
  const theirs = await apiClient(world, 'manager', world.discord.addGuild({ name: 'Day Larks' }).owner);
  await theirs.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(9) });
  const theirFeed = (await theirs.post('/published-feed/url', { state: 'on' })).body.url;

  const ids: Record<string, string> = {
    orgs: api.orgId,
    bans: banId,
    covers: steamId(1),
    'server-only-bans': (await api.all(`/server-instances/${server.id}/bans`))[0].entryId,
    appeals: (await api.all('/appeals'))[0].id,
    'server-instances': server.id,
    groups: await made('/groups', { name: 'Clan' }),
    members: steamId(1),
    moderators: member.id,
    roles: world.guild.addRole('Supporter').id,
    staff: world.moderator.id,
    templates: await made('/templates', { reason: 'Spam', ladder: ['1d'] }),
    tags: await made('/tags', { name: 'EU' }),
    players: (await api.get(`/players/${member.id}`)).body.id,
    imports: await made('/imports', steamId(3)),
    feeds: await made('/feeds', { name: 'Larks', url: theirFeed }),
    'feed-exemptions': steamId(1),
  };
  const pathOf = ({ path }: Operation, changed: Record<string, string> = {}) =>
    path.replace(/([\w-]+)\/\{\w+\}/g, (_all, kind) => {
      expect(ids[kind], `an id for ${kind}`).toBeTypeOf('string');
      return `${kind}/${changed[kind] ?? ids[kind]}`;
    });
  return { world, api, theirs, pathOf, operations: (await describedApi(world)).operations };
}

const thingsIn = ({ path }: Operation) => [...path.matchAll(/([\w-]+)\/\{/g)].map(([, kind]) => kind);

it("refuses every route to no key, too low a key and another org's key, before it reads the body", async () => {
  const { world, api, theirs, pathOf, operations } = await furnish();
  const lower = [await apiClient(world, 'viewer'), await apiClient(world, 'moderator')];
  const theirViewer = await apiClient(world, 'viewer', world.discord.addGuild({ name: 'Third' }).owner);
  const audit = await api.all('/audit');
  expect(operations.length).toBeGreaterThan(60);

  for (const operation of operations) {
    const { method } = operation;
    const expectStatus = async (status: number, client: ApiClient, path = pathOf(operation)) => {
      // With a body that is not JSON, anything but 400 shows that it was never read.
      const answer = await client.send(method, path, method === 'get' ? undefined : '{');
      expect(answer.status, `${method} ${operation.path}: ${answer.text}`).toBe(status);
    };
    await expectStatus(401, new ApiClient(world, undefined, ''));
    await expectStatus(401, new ApiClient(world, `gh_${'0'.repeat(40)}`, ''));
    for (const client of lower.slice(0, LEVELS.indexOf(operation['x-level'])))
      await expectStatus(403, client);
    if (method !== 'get') expect(operation['x-level'], operation.path).not.toBe('viewer');

    const [org, thing] = thingsIn(operation);
    for (const client of [theirs, theirViewer]) {
      if (org) await expectStatus(404, client);
      if (thing && !PEOPLE.includes(thing))
        await expectStatus(404, client, pathOf(operation, { orgs: client.orgId }));
    }
  }
  expect(await api.all('/audit')).toEqual(audit);
});

it('serves every read at the level that the document states, and none of it to another org', async () => {
  const { world, api, theirs, pathOf, operations } = await furnish();
  const viewer = await apiClient(world, 'viewer');
  const servers = await world.db.selectFrom('servers').select(['listToken', 'password']).execute();
  const ours = [api.orgId, steamId(1), 'Navezgane', 'Clan', 'robin'];
  const queries: Record<string, string> = { 'ban-check': `identifier=${steamId(1)}`, export: 'what=bans' };

  for (const operation of operations.filter(
    ({ method, path }) => method === 'get' && !path.endsWith('/urls'),
  )) {
    const query = `?${queries[operation.path.split('/').at(-1) ?? ''] ?? ''}`;
    const answer = await (operation['x-level'] === 'viewer' ? viewer : api).get(pathOf(operation) + query);
    expect(answer.status, operation.path).toBe(200);
    for (const secret of servers.flatMap(Object.values)) expect(answer.text).not.toContain(secret);
    if (thingsIn(operation).length > 1) continue;
    const { text } = await theirs.get(pathOf(operation, { orgs: theirs.orgId }) + query);
    for (const word of ours) expect(text, operation.path).not.toContain(word);
  }
});

it('answers 404 for a malformed id anywhere in a path', async () => {
  const { world, api, pathOf, operations } = await furnish();
  for (const operation of operations) {
    // A quick machine would otherwise reach the rate limit.
    world.clock.advance(SECOND);
    for (const kind of thingsIn(operation)) {
      for (const id of ['nonsense', '%00', '%E0%A4', '9'.repeat(30)]) {
        const { status } = await api.send(operation.method, pathOf(operation, { [kind]: id }));
        expect(status, `${operation.method} ${operation.path} with ${kind}/${id}`).toBe(404);
      }
    }
  }
});

it('never fails on a NUL byte or half a character in any field', async () => {
  const { world, api, pathOf, operations } = await furnish();
  const good: Record<string, string> = {
    identifier: steamId(5),
    identifierValue: steamId(5),
    player: steamId(5),
    discordId: world.moderator.id,
    url: `${world.url}/healthz`,
  };
  const deletesLast = operations.toSorted(
    (a, b) => Number(a.method === 'delete') - Number(b.method === 'delete'),
  );

  for (const operation of deletesLast) {
    world.clock.advance(SECOND);
    const { method, parameters = [], requestBody } = operation;
    const { properties = {}, required = [] } = requestBody?.content['application/json']?.schema ?? {};
    const inQuery = parameters.filter((parameter) => parameter.in === 'query');
    const query = inQuery
      .filter((each) => each.required)
      .map(({ name, schema }) => [name, schema.enum?.[0] ?? good[name]]);
    const body = Object.fromEntries(
      required.map((name) => [name, properties[name].enum?.[0] ?? good[name] ?? 'Text']),
    );
    const upload = method === 'post' && inQuery.length > 0 ? steamId(6) : undefined;

    for (const text of ['a\0b\ud83d', '\0']) {
      for (const { name } of inQuery) {
        const search = new URLSearchParams({ ...Object.fromEntries(query), [name]: text });
        const { status } = await api.send(method, `${pathOf(operation)}?${search}`, upload);
        expect(status, `${method} ${operation.path}?${search}`).toBeLessThan(500);
      }
      for (const [name, { type }] of Object.entries(properties)) {
        const value = type?.includes('array') ? [text] : text;
        const { status } = await api.send(method, pathOf(operation), { ...body, [name]: value });
        expect(status, `${method} ${operation.path} ${name}`).toBeLessThan(500);
      }
    }
  }
});
