import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { invalidForm, Refusal, Violation } from '../errors.ts';
import type { Upload } from '../limits/messages.ts';
import type { World } from '../world.ts';
import { applicationRoutes } from './application-routes.ts';
import { channelRoutes } from './channel-routes.ts';
import { type Answer, Faults } from './faults.ts';
import { guildRoutes } from './guild-routes.ts';
import { interactionRoutes } from './interaction-routes.ts';
import type { Call } from './route.ts';

const ROUTES = Object.entries({
  ...applicationRoutes,
  ...guildRoutes,
  ...channelRoutes,
  ...interactionRoutes,
}).map(([key, handler]) => ({
  pattern: new RegExp(`^${key.replaceAll('*', '([^/]+)')}$`),
  needsToken: !(key in interactionRoutes),
  handler,
}));

async function parseBody(bytes: Buffer, contentType = ''): Promise<Pick<Call, 'body' | 'uploads'>> {
  if (!contentType.startsWith('multipart/')) {
    return { body: bytes.length > 0 ? JSON.parse(String(bytes)) : undefined, uploads: [] };
  }
  const form = await new Response(bytes, { headers: { 'content-type': contentType } }).formData();
  const uploads: Upload[] = [];
  for (const part of form.values()) {
    if (typeof part !== 'string')
      uploads.push({ name: part.name, data: Buffer.from(await part.arrayBuffer()) });
  }
  return { body: JSON.parse(String(form.get('payload_json') ?? '{}')), uploads };
}

/** Taken out of their JSON, whose escapes would hide a secret with a quote or a backslash in it. */
function textsIn(value: unknown): string[] {
  if (value === null || value === undefined) return [];
  return typeof value === 'object' && !Buffer.isBuffer(value)
    ? Object.values(value).flatMap(textsIn)
    : [String(value)];
}

/** Discord's REST API. */
export class Api {
  readonly requests: string[] = [];
  readonly faults = new Faults();
  readonly #sent: unknown[] = [];

  constructor(private readonly world: World) {}

  everythingSent(): string {
    return textsIn(this.#sent).join('\n');
  }

  async answer(request: IncomingMessage, url: URL): Promise<Answer> {
    const { authorization, 'content-type': contentType, 'x-audit-log-reason': reason } = request.headers;
    const line = `${request.method} ${decodeURIComponent(url.pathname.replace(/^\/api\/v10/, ''))}`;
    const { body, uploads } = await parseBody(await buffer(request), contentType);
    const auditReason = reason === undefined ? null : decodeURIComponent(String(reason));
    this.requests.push(line);
    this.#sent.push(body, uploads, auditReason);
    const call = { world: this.world, query: url.searchParams, body, uploads, auditReason };
    return this.faults.apply(line, url.search, () => {
      try {
        const result = this.#route(line, authorization, call);
        return result === undefined ? { status: 204 } : { status: 200, body: JSON.stringify(result) };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (error instanceof Violation) this.world.violations.push(`${error.detail} (${line})`);
        return { status: error.status, body: JSON.stringify(error.body) };
      }
    });
  }

  #route(line: string, authorization: string | undefined, call: Call): unknown {
    const route = ROUTES.find(({ pattern }) => pattern.test(line));
    if (!route) throw new Violation('the stand-in has no such route', 404, 0, '404: Not Found');
    if (route.needsToken && authorization !== `Bot ${this.world.token}`)
      throw new Refusal(401, 0, '401: Unauthorized');
    if ((call.auditReason?.length ?? 0) > 512)
      throw invalidForm('an audit reason holds at most 512 characters');
    return route.handler(call, ...(route.pattern.exec(line)?.slice(1) ?? []));
  }
}
