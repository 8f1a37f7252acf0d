import { expect, it, vi } from 'vitest';
import { MAX_JSON_BYTES } from '../../../src/http/api/request.ts';
import { apiClient } from '../../support/api.ts';
import { startWorld, steamId } from '../../support/harness.ts';

const ban = { identifierType: 'steam_id', identifierValue: steamId(1) };

it('names the field of a bad request, says why, and changes nothing', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const bodies: [unknown, string, RegExp][] = [
    [
      `{"identifierType":"steam_id","identifierValue":${steamId(1)}}`,
      'identifierValue',
      /JSON number.*digits/,
    ],
    [{ ...ban, identifierValue: '7656119800000001' }, 'identifierValue', /16 digits/],
    [{ ...ban, identifierValue: `${steamId(1)},${steamId(2)}` }, 'identifierValue', /not a player's/],
    [{ identifierType: 'steam_id' }, 'identifierValue', /required/],
    [{ ...ban, identifierType: 'steam' }, 'identifierType', /one of: steam_id/],
    [{ ...ban, expires: '1d' }, 'expires', /not known.*expiresAt/],
    [{ ...ban, expiresAt: '2001-01-01T00:00:00Z' }, 'expiresAt', /past/],
    [{ ...ban, expiresAt: '2100-02-30T00:00:00Z' }, 'expiresAt', /such as/],
    [{ ...ban, expiresAt: '2100-01-01T00:00:00' }, 'expiresAt', /zone/],
    [{ ...ban, expiresAt: null, duration: '1d' }, 'duration', /not both/],
    [{ ...ban, duration: '7' }, 'duration', /minutes, hours or days/],
    [{ ...ban, reason: 'x'.repeat(1_001) }, 'reason', /Shorten/],
    [{ ...ban, scope: 'EUU' }, 'scope', /No server/],
    [{ ...ban, serverInstanceIds: [] }, 'serverInstanceIds', /empty/],
    [{ ...ban, shadow: 'yes' }, 'shadow', /a boolean/],
    ['{"identifierType": "steam_id",}', 'body', /not JSON.*position 30/],
    [Buffer.from('{"reason":"\xe9"}', 'latin1'), 'body', /UTF-8/],
    [[ban], 'body', /an object/],
    [null, 'body', /an object/],
  ];
  const cases = [
    ...bodies.map(([body, field, why]) => ['post', '/bans', body, field, why] as const),
    ['post', '/bans?confirm=true', ban, 'confirm', /query takes nothing/],
    ['post', '/server-instances', { name: 'Narva', game: 'squad', scopes: ['all'] }, 'scopes', /stands for/],
    ['get', '/bans?limit=0', undefined, 'limit', /1 to 500/],
    ['get', '/bans?limit=many', undefined, 'limit', /1 to 500/],
    ['get', '/bans?cursor=x', undefined, 'cursor', /nextCursor/],
    ['get', '/bans?state=active', undefined, 'state', /not known/],
    ['get', '/bans?status=active&status=lifted', undefined, 'status', /more than once/],
    ['get', '/ban-check', undefined, 'identifier', /required/],
    ['get', '/ban-check?identifier=robin', undefined, 'identifier', /not a player id/],
    ['get', '/audit?since=lately', undefined, 'since', /not a time/],
  ] as const;

  for (const [method, path, body, field, why] of cases) {
    const { status, body: answer } = await api.send(method, path, body);
    expect({ status, ...answer.error }).toEqual({
      status: 400,
      code: 'invalid',
      field,
      message: expect.stringMatching(new RegExp(`^${field}: .*${why.source}`)),
    });
  }
  // Bytes are sent with no Content-Type unless one is given.
  const mistyped = Buffer.from(JSON.stringify({ ...ban, shadow: 'yes' }));
  for (const type of ['', 'text/plain', 'application/x-www-form-urlencoded', 'Application/JSON, text/html']) {
    const { body } = await api.send('post', '/bans', mistyped, type ? { 'content-type': type } : {});
    expect(body.error.field).toBe('shadow');
  }
  expect(await api.all('/bans')).toEqual([]);

  const path = `/bans/${(await api.post('/bans', ban)).body.id}`;
  expect((await api.send('delete', path, { keepOnServers: true })).body.error.field).toBe('keepOnServers');
  expect((await api.get(path)).body.status).toBe('active');
});

it('refuses a body over the cap, whether or not it declares its length', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const padded = (size: number) => JSON.stringify(ban).padEnd(size);

  expect((await api.post('/bans', padded(MAX_JSON_BYTES + 1))).body.error).toEqual({
    code: 'too_large',
    message: expect.stringContaining('64 KiB'),
  });
  expect((await api.post('/bans', new Blob([padded(2 * MAX_JSON_BYTES)]).stream())).status).toBe(413);
  expect((await api.post('/bans', padded(MAX_JSON_BYTES))).status).toBe(201);
});

it('answers in JSON for a route that does not exist, and while the database is down', async () => {
  const world = await startWorld({ allowErrors: /./ });
  const api = await apiClient(world);
  for (const [method, path] of [
    ['GET', '/api'],
    ['GET', '/api/bans'],
    ['PUT', '/api/me'],
  ]) {
    const response = await fetch(`${world.url}${path}`, { method });
    expect([response.status, (await response.json()).error.code]).toEqual([404, 'not_found']);
  }

  const refused = Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' });
  const outage = vi.spyOn(world.db.getExecutor(), 'provideConnection').mockRejectedValue(refused);
  const during = await api.post('/bans', ban);
  outage.mockRestore();
  expect([during.status, during.body.error.code]).toEqual([503, 'unavailable']);
  expect((await api.post('/bans', ban)).status).toBe(201);
});
