import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';
import type { Member } from './discord/index.ts';
import type { World } from './world.ts';

export interface Operation {
  method: string;
  path: string;
  'x-level': string;
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Record<string, { schema: Schema }> };
  responses: Record<string, { content: Record<string, unknown> }>;
}

export interface Schema {
  type?: string | string[];
  enum?: string[];
  properties?: Record<string, Schema>;
  required?: string[];
}

interface Description {
  operations: Operation[];
  /** Fails the test unless the document allows this answer to this request. */
  check(method: string, path: string, status: number, type: string, body: unknown): void;
}

const FORMATS = {
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/,
  'date-time': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/,
};

let described: Promise<Description> | undefined;

/** The OpenAPI document as the bot serves it. */
export function describedApi(world: World) {
  described ??= readDescription(world);
  return described;
}

async function readDescription(world: World): Promise<Description> {
  const text = await (await fetch(`${world.url}/api/openapi.json`)).text();
  // Closing every object makes a field that the document does not name a failure too.
  const document = JSON.parse(text, (_key, value) =>
    value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
  );
  const ajv = new Ajv2020({ strict: false, formats: FORMATS }).addSchema(document, 'api');
  const operations = Object.entries<Record<string, Operation>>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  return {
    operations,
    check(method, path, status, type, body) {
      const operation = operations.find(
        (each) =>
          each.method === method && new RegExp(`^${each.path.replace(/\{\w+\}/g, '[^/]+')}$`).test(path),
      );
      const parts = ['paths', operation?.path, method, 'responses', status, 'content', type, 'schema'];
      const pointer = parts.map((part) => encodeURIComponent(String(part).replaceAll('/', '~1'))).join('/');
      const validate = ajv.getSchema(`api#/${pointer}`);
      const what = `${method} ${path} gave ${status} ${type} ${JSON.stringify(body).slice(0, 300)}`;
      expect(validate, `${what}, which the document does not list`).toBeDefined();
      validate?.(body);
      expect(validate?.errors ?? [], what).toEqual([]);
    },
  };
}

/** Calls the REST API with one key, and checks every answer against the document. */
export class ApiClient {
  readonly #world: World;
  readonly key: string | undefined;
  readonly orgId: string;

  constructor(world: World, key: string | undefined, orgId: string) {
    this.#world = world;
    this.key = key;
    this.orgId = orgId;
  }

  get = (path: string) => this.send('get', path);
  delete = (path: string) => this.send('delete', path);
  post = (path: string, body?: unknown) => this.send('post', path, body);
  put = (path: string, body?: unknown) => this.send('put', path, body);
  patch = (path: string, body?: unknown) => this.send('patch', path, body);

  /** A path is below the org unless it starts with /api. Text, bytes and streams are sent as they are. */
  async send(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const url = new URL(path.startsWith('/api') ? path : `/api/orgs/${this.orgId}${path}`, this.#world.url);
    const raw = typeof body === 'string' || body instanceof Uint8Array || body instanceof ReadableStream;
    const response = await fetch(url, {
      method: method.toUpperCase(),
      headers: { ...(this.key && { authorization: `Bearer ${this.key}` }), ...headers },
      body: raw ? body : JSON.stringify(body),
      duplex: 'half',
    });
    const text = await response.text();
    const type = response.headers.get('content-type')?.split(';')[0] ?? '';
    const answer = type === 'application/json' ? JSON.parse(text) : text;
    (await describedApi(this.#world)).check(method, url.pathname, response.status, type, answer);
    return { status: response.status, headers: response.headers, body: answer, text };
  }

  /** The items of every page. */
  async all(path: string) {
    const items = [];
    for (let more = ''; ; ) {
      const { status, body } = await this.get(`${path}${more}`);
      expect(status, JSON.stringify(body)).toBe(200);
      items.push(...body.items);
      if (body.nextCursor === null) return items;
      more = `${path.includes('?') ? '&' : '?'}cursor=${encodeURIComponent(body.nextCursor)}`;
    }
  }
}

/** Makes a key in Discord, as a manager would, and gives a client that uses it. */
export async function apiClient(world: World, level = 'manager', maker: Member = world.owner, name = level) {
  const key = /gh_\w+/.exec((await maker.run('apikey create', { name, level })).text)?.[0];
  const me = await new ApiClient(world, key, '').get('/api/me');
  expect(me.body).toMatchObject({ level });
  return new ApiClient(world, key, me.body.orgId);
}
