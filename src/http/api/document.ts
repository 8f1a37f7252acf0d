import { OpenAPIHono, type RouteConfig, z } from '@hono/zod-openapi';
import { ErrorBody } from './errors.ts';
import { BURST, REQUESTS_PER_SECOND } from './rate-limit.ts';
import { MAX_JSON_BYTES, showSize } from './request.ts';
import type { Route } from './route.ts';

const BINARY = { schema: { type: 'string', format: 'binary' } } as const;

/** The OpenAPI description of the routes, by the heading that each is listed under. */
export function describeApi(sections: Record<string, Route[]>): object {
  const api = new OpenAPIHono();
  api.openAPIRegistry.registerComponent('securitySchemes', 'key', {
    type: 'http',
    scheme: 'bearer',
    description: 'A gh_… key from /apikey create in Discord.',
  });
  for (const [section, routes] of Object.entries(sections)) {
    for (const route of routes)
      api.openAPIRegistry.registerPath({ ...describeRoute(route), tags: [section] });
  }
  return api.getOpenAPI31Document({
    openapi: '3.1.0',
    info: {
      title: 'Gatehouse',
      version: '1',
      description:
        "One ban list and one whitelist for all of a community's game servers. Every id is a string.",
    },
    security: [{ key: [] }],
  });
}

function describeRoute(route: Route): RouteConfig {
  const { method, path, summary, level, query, reply, status = 200 } = route;
  const params = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, z.string()]);
  const content = Array.isArray(reply)
    ? Object.fromEntries(reply.map((type) => [type, { schema: {} }]))
    : { 'application/json': { schema: reply } };
  return {
    method,
    path,
    summary,
    description: `Needs a ${level} key${level === 'manager' ? '' : ' or higher'}.`,
    'x-level': level,
    request: { params: z.object(Object.fromEntries(params)), query, body: describeBody(route) },
    responses: { [status]: { description: 'Done.', content }, ...describeErrors(route) },
  };
}

function describeBody({ body, upload }: Route): NonNullable<RouteConfig['request']>['body'] {
  if (upload) return { required: true, content: { 'application/octet-stream': BINARY } };
  return body && { required: !body.safeParse({}).success, content: { 'application/json': { schema: body } } };
}

function describeErrors({ method, upload }: Route): RouteConfig['responses'] {
  const meanings = {
    400: 'The input is at fault, and error.field says where.',
    401: 'The key is missing, unknown or revoked.',
    403: "The key's level is too low.",
    404: "There is no such thing in the key's community.",
    ...(method !== 'get' && {
      409: 'It conflicts with what is there, or needs "confirm": true.',
      413: `The body is over ${showSize(upload ?? MAX_JSON_BYTES)}.`,
    }),
    429: `The key passed ${REQUESTS_PER_SECOND} requests a second, after a burst of ${BURST}. See Retry-After.`,
    503: 'The database, or a service that this needs, cannot be reached.',
  };
  const content = { 'application/json': { schema: ErrorBody } };
  return Object.fromEntries(
    Object.entries(meanings).map(([status, description]) => [status, { description, content }]),
  );
}
